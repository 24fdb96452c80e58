import { doubleText, jsonDouble } from '../../../json/java-number.js'
import type { Options } from '../../../json/options.js'
import type { JsonObject, Numeric } from '../../../json/value.js'
import { ABSENT, type Aggregation, type AggregationParser, type Part, type Reduction } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { aggregationOptions } from '../options.js'
import type { Result } from '../result.js'
import type { Scope } from '../scope.js'
import { KeywordValues } from '../values/keyword-values.js'
import { leadingValues, ValueSource, type Values } from '../values/source.js'
import { BucketTable } from './bucket-table.js'
import { DistinctAggregator } from './distinct-aggregator.js'
import type { Term } from './order.js'
import { type Ranked, Shortlist } from './shortlist.js'
import { type KeyTest, TermSelection } from './term-selection.js'
import { commonType, type TermsType, typeOf } from './terms-type.js'

/** A bucket for each of the top values of a field. */
export const parseTerms: AggregationParser = (body, name, children) =>
  new Terms(aggregationOptions(body, 'terms', name), children)

class TermsAggregator extends DistinctAggregator implements Ranked {
  readonly accepts: Ranked['accepts']

  constructor(values: Values, table: BucketTable, test: KeyTest | undefined) {
    super(values, table)
    this.accepts = test && ((slot) => test(this.key(slot)))
  }
}

class Terms implements Aggregation<TermsAggregator> {
  private readonly shortlist: Shortlist
  private readonly selection: TermSelection
  private readonly source: ValueSource

  constructor(
    options: Options,
    private readonly children: AggregationList,
  ) {
    this.shortlist = new Shortlist(options, children)
    this.selection = new TermSelection(options)
    options.choice('execution_hint', ['map', 'global_ordinals'])
    this.source = new ValueSource(options, 'format')
  }

  typeName(parts: readonly Part<TermsAggregator>[]): TermsType {
    return commonType(parts.map(({ aggregator }) => aggregator.values))
  }

  bind(scope: Scope): TermsAggregator {
    const values = this.source.bind(scope)
    const table = new BucketTable(this.children.bind(scope.divided()), scope)
    const aggregator = new TermsAggregator(values, table, this.selection.bind(values))
    if (this.shortlist.minDocCount === 0) aggregator.meetAllValues(scope)
    return aggregator
  }

  reduce(parts: readonly Part<TermsAggregator>[], reduction: Reduction): Result {
    const type = this.typeName(parts)
    const values = leadingValues(parts)
    // Where the field is not mapped, `missing` is a string, which cannot join another index's numbers.
    const fitting = parts.map((part) =>
      (typeOf(part.aggregator.values) === 'sterms') === (type === 'sterms') ? part : { ...part, bucket: ABSENT },
    )
    const addresses = values instanceof KeywordValues ? values.bytesField : undefined
    const style = {
      keyOf(aggregator: TermsAggregator, slot: number) {
        const key = aggregator.key(slot)
        if (addresses && !aggregator.values.isMapped) return addresses.toTerm(String(key))
        return type === 'dterms' ? Number(key) : key
      },
      describe: (key: Term) => describeTerm(key, type, values),
    }
    return this.shortlist.reduce(fitting, style, reduction)
  }
}

function describeTerm(key: Term, type: TermsType, values: Values): { label: string; own: JsonObject } {
  if (values instanceof KeywordValues && type === 'sterms') {
    const label = values.show(key as string)
    return { label, own: { key: label } }
  }
  const formatted = values instanceof KeywordValues ? undefined : values.format.print(key as Numeric)
  if (type !== 'dterms') return { label: formatted ?? String(key), own: { key, key_as_string: formatted } }
  const own = { key: jsonDouble(key as number), key_as_string: formatted }
  return { label: formatted ?? doubleText(key as number), own }
}
