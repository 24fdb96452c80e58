import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import type { Scalar } from '../../../json/value.js'
import { allDocs } from '../../weight/compound.js'
import { NO_MATCHES, type Weight } from '../../weight/weight.js'
import { defaultFields, type FieldBoosts, resolveFields } from '../field-list.js'
import { finishQuery, type QueryParser } from '../query.js'
import { ClauseList, sealed } from './clause-list.js'
import { FieldSearch } from './field-search.js'
import { readSettings } from './settings.js'
import {
  parseSimpleQuery,
  SIMPLE_FLAGS,
  type SimpleFlag,
  type SimpleItem,
  type SimpleOperand,
} from './simple-parser.js'

/** The scores of a word in several fields are added. */
const TIE_BREAKER = 1

export const parseSimpleQueryString: QueryParser = (body) => {
  const options = new Options(body, '[simple_query_string] query')
  const settings = readSettings(options)
  const flags = parseFlags(options.scalar('flags') ?? 'ALL')
  const query = options.string('query') ?? options.missing('query')
  const items = parseSimpleQuery(query, flags)

  return finishQuery(options, (context, boost) => {
    const patterns = settings.fields.size > 0 ? settings.fields : defaultFields(context)
    const search = new FieldSearch(context, settings, settings.lenient ?? patterns.has('*'), TIE_BREAKER)
    if (query.trim() === '*') return allDocs(boost)
    const weigher = new SimpleWeigher(search, resolveFields(context, patterns), search.quotedFields(patterns))
    const weight = weigher.group(items, boost) ?? NO_MATCHES
    // Unlike that of `query_string`, the minimum does not reach through a field's boost.
    return sealed(weight, weight instanceof ClauseList && weight.isBoosted ? undefined : settings.minimumShouldMatch)
  })
}

class SimpleWeigher {
  constructor(
    private readonly search: FieldSearch,
    private readonly fields: FieldBoosts,
    private readonly quotedFields: FieldBoosts,
  ) {}

  /** Operators apply from left to right: where one changes, all that came before is its first operand. */
  group(items: readonly SimpleItem[], boost: number): Weight | undefined {
    const defaultOperator = this.search.settings.operator
    let operands: Weight[] = []
    let joinedBy = defaultOperator
    let pending: 'and' | 'or' | undefined
    for (const item of items) {
      if (item.kind === 'empty') pending = undefined
      else if (item.kind === 'operator') pending ??= item.operator
      else {
        const weight = item.negated ? this.negation(item, boost) : this.operand(item, boost)
        if (!weight) continue
        const operator = pending ?? defaultOperator
        if (operands.length > 1 && operator !== joinedBy) operands = [ClauseList.of(operands, joinedBy).combined()]
        operands.push(weight)
        joinedBy = operator
        pending = undefined
      }
    }
    return operands.length < 2 ? operands[0] : ClauseList.of(operands, joinedBy)
  }

  /** It stands alone, so `a -b` under OR matches whatever has `a` or lacks `b`. */
  private negation(operand: SimpleOperand, boost: number): Weight | undefined {
    const weight = this.operand(operand, 0)
    return (
      weight &&
      new ClauseList([
        { weight, occurrence: 'excluded' },
        { weight: allDocs(boost), occurrence: 'optional' },
      ])
    )
  }

  private operand(operand: SimpleOperand, boost: number): Weight | undefined {
    const { search } = this
    const target = { fields: this.fields, boost }
    switch (operand.kind) {
      case 'group':
        return this.group(operand.items, boost)
      case 'word':
        return search.text(target, operand.text, { mode: 'words' })
      case 'phrase':
        return search.text(
          { fields: this.quotedFields, boost },
          operand.text,
          { mode: 'phrase', slop: operand.distance },
          0,
        )
      case 'fuzzy':
        return search.fuzzy(target, operand.text, () => operand.distance)
      case 'prefix':
        return this.prefix(operand.text, boost)
    }
  }

  /** Where no field is mapped a word matches nothing, but a prefix is passed over, and so is its negation. */
  private prefix(text: string, boost: number): Weight | undefined {
    const { search } = this
    const fields = new Map([...this.fields].filter(([name]) => search.isMapped(name)))
    if (fields.size === 0) return undefined
    return search.inEach({ fields, boost }, (name, score) =>
      search.settings.analyzeWildcard ? search.indexedPrefix(name, text, score) : search.prefix(name, text, score),
    )
  }
}

function parseFlags(flags: Scalar): ReadonlySet<SimpleFlag> {
  if (typeof flags === 'number') return new Set(SIMPLE_FLAGS.filter((_flag, bit) => flags < 0 || flags & (1 << bit)))
  const enabled = new Set<SimpleFlag>()
  for (const name of String(flags || 'ALL')
    .toUpperCase()
    .split('|')) {
    if (name === 'NONE') return new Set()
    const named = SIMPLE_FLAGS.filter((flag) => name === 'ALL' || flag === (name === 'SLOP' ? 'NEAR' : name))
    if (named.length === 0 && name !== '') throw illegalArgument(`Unknown simple_query_string flag [${name}]`)
    for (const flag of named) enabled.add(flag)
  }
  return enabled
}
