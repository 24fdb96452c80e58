import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { type Json, LONG_MAX } from '../../json/value.js'
import type { DateField } from '../../mapping/field.js'
import { isNested } from '../../mapping/nesting.js'
import { NumericColumn, NumericColumnBuilder, residualOf } from '../../segment/numeric-column.js'
import { OrdinalColumn, OrdinalColumnBuilder } from '../../segment/ordinal-column.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { SearchContext } from '../context.js'
import { Level } from '../nested/blocks.js'
import { type Query, weigh } from '../query/query.js'
import { parseQuery } from '../query/registry.js'
import { NO_MORE_DOCS } from '../scorer/scorer.js'

/** Where a sort key finds each document's values. */
export interface SortColumns {
  numbers(leaf: Leaf, field: string): NumericColumn | undefined
  ordinals(leaf: Leaf, field: string): OrdinalColumn | undefined
}

export const OWN_COLUMNS: SortColumns = {
  numbers: ({ segment }, field) => segment.numeric(field),
  ordinals: ({ segment }, field) => segment.inverted(field)?.column,
}

/** A date field's values in nanoseconds, which only `date_nanos` has a column of. */
export function nanosColumns({ nanosColumn }: DateField, columns = OWN_COLUMNS): SortColumns {
  const numbers: SortColumns['numbers'] = (leaf, name) => {
    const column = columns.numbers(leaf, nanosColumn ?? name)
    if (!column || nanosColumn) return column
    const scaled = new NumericColumnBuilder(name)
    for (let doc = 0; doc < leaf.segment.docCount; doc++) {
      for (let place = column.start(doc); place < column.end(doc); place++) {
        const nanos = BigInt(column.values[place]) * 1_000_000n
        if (nanos < 0n || nanos > LONG_MAX) throw illegalArgument(`[${name}] has a date that nanoseconds cannot hold`)
        scaled.add(doc, Number(nanos), residualOf(nanos))
      }
    }
    return new NumericColumn(scaled.finish(leaf.segment.docCount))
  }
  return { ...columns, numbers }
}

/** One level of a sort's `nested` option, outermost first. */
export interface NestedSortLevel {
  readonly path: string
  readonly filter: Query | undefined
  readonly maxChildren: number
}

export function parseNestedSort(json: Json): NestedSortLevel[] {
  const options = new Options(json, '[nested] of a sort', 'illegal_argument_exception')
  const filter = options.object('filter')
  const inner = options.object('nested')
  const maxChildren = options.integer('max_children') ?? Infinity
  const level = {
    path: options.string('path') ?? options.missing('path'),
    filter: filter && parseQuery(filter),
    maxChildren,
  }
  options.finish()
  return inner ? [level, ...parseNestedSort(inner)] : [level]
}

/** Pairs of a document and one of its nested objects, in order. Objects without a value do not count toward the limit. */
export type NestedObjects = (
  leaf: Leaf,
  hasValue?: (object: number) => boolean,
) => Iterable<[parent: number, object: number]>

/** The nested objects that pass every level's filter. */
export function nestedObjects(context: SearchContext, levels: readonly NestedSortLevel[]): NestedObjects {
  const bound = levels.map(({ path, filter }) => {
    if (!isNested(context.mapping, path))
      throw context.error(`[nested] failed to find nested object under path [${path}]`)
    return { path, filter: filter && weigh(filter, context.at(path), 0) }
  })
  const { path, maxChildren } = levels[levels.length - 1]
  return function* (leaf, hasValue = () => true) {
    const tests = bound.flatMap(({ path: tested, filter }) =>
      filter ? [{ level: Level.of(leaf, tested), scorer: filter.scorer(leaf) }] : [],
    )
    const parents = Level.of(leaf, context.nestedPath)
    let parent = -1
    let taken = 0
    for (const object of Level.of(leaf, path).between(0, NO_MORE_DOCS)) {
      if (object > parent) [parent, taken] = [parents.from(object), 0]
      const passes = tests.every(({ level, scorer }) => scorer?.probe(level.from(object)) === level.from(object))
      if (passes && hasValue(object) && taken++ < maxChildren) yield [parent, object]
    }
  }
}

/** Columns in which each document has the values of its `nestedObjects`. */
export function nestedColumns(context: SearchContext, levels: readonly NestedSortLevel[]): SortColumns {
  const objectsIn = nestedObjects(context, levels)

  /** Pairs of a document and the place of a value in the column. */
  function* valuesByParent(
    leaf: Leaf,
    column: NumericColumn | OrdinalColumn,
  ): Generator<[parent: number, place: number]> {
    for (const [parent, object] of objectsIn(leaf, (each) => column.start(each) < column.end(each))) {
      for (let place = column.start(object); place < column.end(object); place++) yield [parent, place]
    }
  }

  return {
    numbers(leaf, field) {
      const column = OWN_COLUMNS.numbers(leaf, field)
      if (!column) return undefined
      const joined = new NumericColumnBuilder(field)
      for (const [parent, place] of valuesByParent(leaf, column))
        joined.add(parent, column.values[place], column.residual(place))
      return new NumericColumn(joined.finish(leaf.segment.docCount))
    },
    ordinals(leaf, field) {
      const column = OWN_COLUMNS.ordinals(leaf, field)
      if (!column) return undefined
      const joined = new OrdinalColumnBuilder(leaf.segment.docCount)
      const byTerm = [...valuesByParent(leaf, column)].sort(
        ([, left], [, right]) => column.ordinals[left] - column.ordinals[right],
      )
      for (const [parent, place] of byTerm) joined.add(parent, column.ordinals[place])
      return new OrdinalColumn(joined.finish())
    },
  }
}
