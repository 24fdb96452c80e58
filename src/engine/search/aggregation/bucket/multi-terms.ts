import { illegalArgument } from '../../../errors.js'
import { doubleText, jsonDouble } from '../../../json/java-number.js'
import { Options } from '../../../json/options.js'
import { type Json, RawJson } from '../../../json/value.js'
import type { Aggregation, AggregationParser, Part } from '../aggregation.js'
import { aggregationOptions, readOption } from '../options.js'
import { KeywordValues } from '../values/keyword-values.js'
import { ValueSource, type Values } from '../values/source.js'
import { printLiteral } from '../values/value-format.js'
import { BucketTable } from './bucket-table.js'
import { CombinationAggregator } from './combination-aggregator.js'
import { KeyColumn } from './key-column.js'
import type { Term } from './order.js'
import { type KeyStyle, Shortlist } from './shortlist.js'
import { commonType } from './terms-type.js'

/** A bucket for each of the top combinations of several fields' values. */
export const parseMultiTerms: AggregationParser = (body, name, children): Aggregation<CombinationAggregator> => {
  const options = aggregationOptions(body, 'multi_terms', name)
  const shortlist = new Shortlist(options, children)
  const sources = readOption(options, 'terms', () => readSources(options)) ?? options.missing('terms')
  options.finish()
  return {
    typeName: () => 'multi_terms',
    bind(scope) {
      const columns = sources.map((source) => new KeyColumn(source.bind(scope)))
      const aggregator = new CombinationAggregator(columns, new BucketTable(children.bind(scope.divided()), scope))
      if (shortlist.minDocCount === 0) aggregator.meetAllValues(scope)
      return aggregator
    },
    reduce: (parts, reduction) => shortlist.reduce(parts, keyStyle(parts), reduction),
  }
}

function readSources(options: Options): ValueSource[] {
  const entries = options.list('terms') ?? []
  if (entries.length < 2) throw illegalArgument('it takes at least two terms. For one, use the [terms] aggregation.')
  const owner = 'A term of [multi_terms]'
  return entries.map(
    (json) => new ValueSource(new Options(json, owner, 'x_content_parse_exception'), 'format', 'time_zone'),
  )
}

function keyStyle(parts: readonly Part<CombinationAggregator>[]): KeyStyle<CombinationAggregator, Term[]> {
  const printers = parts[0].aggregator.columns.map((_, place) =>
    printer(parts.map(({ aggregator }) => aggregator.columns[place].values)),
  )
  return {
    keyOf: ({ slots }, slot) => slots.key(slot) as Term[],
    describe(terms) {
      const key = terms.map((term, place) => printers[place](term))
      const label = key.map((part) => (part instanceof RawJson ? doubleText(Number(part.text)) : part)).join('|')
      return { label, own: { key, key_as_string: label } }
    },
  }
}

/** Returns what shows one part of a key, given that part's values in each index. */
function printer(all: readonly Values[]): (term: Term) => Json {
  const type = commonType(all)
  const values = all.find(({ isMapped }) => isMapped) ?? all[0]
  if (values instanceof KeywordValues) return (term) => values.show(String(term))
  return (term) =>
    typeof term === 'string'
      ? term
      : (printLiteral(values.format, term) ?? (type === 'dterms' ? jsonDouble(Number(term)) : term))
}
