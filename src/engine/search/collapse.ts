import { illegalArgument } from '../errors.js'
import { jsonDouble } from '../json/java-number.js'
import { Options } from '../json/options.js'
import type { Json, Numeric } from '../json/value.js'
import type { SearchContext } from './context.js'
import { type InnerHitsRequest, parseInnerHits } from './fetch/inner-hits.js'
import type { Hit } from './hits/hit.js'
import { existsWeight } from './query/exists.js'
import type { Query } from './query/query.js'
import { valueWeight } from './query/term-level.js'
import { allDocs, without } from './weight/compound.js'

/** `null` is the group of the documents that lack the field. */
export type Group = string | Numeric | null

/** Shows only the best hit for each value of a field. */
export class Collapse {
  private constructor(
    readonly field: string,
    readonly innerHits: readonly InnerHitsRequest[],
  ) {}

  static parse(json: Json): Collapse {
    const options = new Options(json, '[collapse]', 'x_content_parse_exception')
    const innerHits = (options.list('inner_hits') ?? []).map((entry) =>
      options.within('inner_hits', () => parseInnerHits(entry)),
    )
    if (innerHits.some(({ name }) => name === undefined))
      throw illegalArgument('inner_hits must have a [name]; set the [name] field in the inner_hits definition')
    options.ignore('max_concurrent_group_searches')
    const field = options.string('field') ?? options.missing('field')
    options.finish()
    return new Collapse(field, innerHits)
  }

  /** Checks that the index's field suits, and returns what gives a hit's group. */
  grouper(context: SearchContext): (hit: Hit) => Group {
    const field = context.field(this.field)
    if (!field) throw illegalArgument(`no mapping found for \`${this.field}\` in order to collapse on`)
    if (field.type === 'flattened' || (field.kind !== 'keyword' && field.kind !== 'number'))
      throw illegalArgument(`collapse is not supported for the field [${field.name}] of the type [${field.type}]`)
    if (!field.docValues) throw illegalArgument(`cannot collapse on field \`${field.name}\` without \`doc_values\``)

    return ({ leaf: { segment }, doc }) => {
      const inverted = segment.inverted(field.name)
      const numbers = segment.numeric(field.name)
      const column = numbers ?? inverted?.column
      const start = column?.start(doc) ?? 0
      const count = (column?.end(doc) ?? 0) - start
      if (count > 1)
        throw illegalArgument(
          `failed to collapse: [${field.name}] must have a single value, and document [${segment.ids.text(doc)}] has ${count}`,
        )
      if (count === 0) return null
      if (inverted?.column) return inverted.dictionary.term(inverted.column.ordinals[start])
      return (field.kind === 'number' && field.integral ? numbers?.exactInteger(start) : numbers?.values[start]) ?? null
    }
  }

  /** The group as a hit's `fields` show it. */
  describe(context: SearchContext, group: Group): Json[] | undefined {
    if (group === null) return undefined
    const field = context.field(this.field)
    return [field?.kind === 'number' && !field.integral ? jsonDouble(Number(group)) : group]
  }

  /** Matches the documents of one group. */
  members(group: Group): Query {
    return {
      weight: (context) =>
        group === null
          ? without(allDocs(0), existsWeight(context, this.field, 0))
          : valueWeight(context, this.field, group, 0),
    }
  }
}
