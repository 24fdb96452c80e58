import { compareUtf8 } from '../../bytes/utf8.js'
import { illegalArgument } from '../../errors.js'
import { describeJson, type Options } from '../../json/options.js'
import { isScalar } from '../../json/value.js'
import type { DocumentScript } from '../../script/document-script.js'
import { readScript } from '../../script/script.js'
import type { Leaf } from '../../segment/snapshot.js'
import { MULTI_VALUE_MODES, type MultiValueMode } from '../multi-value-mode.js'
import { bindScript } from '../scripting.js'
import { computedKey } from './computed-key.js'
import { type NestedObjects, nestedObjects, parseNestedSort } from './sort-columns.js'
import type { SortClause, SortKey } from './sort-key.js'

/** Not being an integer, it settles nothing, so the values themselves are always compared. */
const NO_RANK = 0.5

/** A script that runs on each of a document's nested objects, and how their values become one. */
interface Nesting {
  readonly mode: MultiValueMode
  objectsIn(leaf: Leaf): ReadonlyMap<number, readonly number[]>
}

export function parseScriptSort(descending: boolean, options: Options): SortClause {
  const script = readScript(options)
  const type = options.choice('type', ['number', 'string']) ?? options.missing('type')
  const mode = options.choice('mode', ['min', 'max', 'sum', 'avg', 'median']) ?? (descending ? 'max' : 'min')
  const nestedJson = options.object('nested')
  const levels = nestedJson && parseNestedSort(nestedJson)
  return {
    bind(context) {
      if (type === 'string' && mode !== 'min' && mode !== 'max')
        throw context.error(`script sort of type [string] doesn't support mode [${mode}]`)
      const bound = bindScript(context, script, `${type}_sort`)
      let nesting: Nesting | undefined
      if (levels) {
        if (mode === 'median') throw illegalArgument('A script sort with [nested] does not support the mode [median]')
        nesting = { mode, objectsIn: byParent(nestedObjects(context, levels)) }
      }
      const key = (type === 'number' ? numberKey : stringKey)(bound, descending, nesting)
      return { ...key, needsScores: bound.needsScores }
    },
  }
}

/** Each segment is gone through once, though inner hits ask for it at every hit. */
function byParent(objectsIn: NestedObjects): Nesting['objectsIn'] {
  const byLeaf = new Map<Leaf, Map<number, number[]>>()
  return (leaf) => {
    const known = byLeaf.get(leaf)
    if (known) return known
    const groups = new Map<number, number[]>()
    for (const [parent, object] of objectsIn(leaf)) {
      if (!groups.has(parent)) groups.set(parent, [])
      groups.get(parent)?.push(object)
    }
    byLeaf.set(leaf, groups)
    return groups
  }
}

/** As in Elasticsearch, a document with no nested object has the greatest number, in either order. */
function numberKey(script: DocumentScript, descending: boolean, nesting: Nesting | undefined): SortKey {
  return computedKey('double', descending, (leaf) => {
    const inSegment = script.inSegment(leaf.segment)
    const compute = (doc: number, score: number): number => {
      if (!nesting) return inSegment.number(doc, score)
      const objects = nesting.objectsIn(leaf).get(doc)
      if (!objects) return Number.MAX_VALUE
      return MULTI_VALUE_MODES[nesting.mode](objects.map((object) => inSegment.number(object, score)))
    }
    // A document's value is asked for after its rank, and a script that draws random numbers must not differ.
    let lastDoc = -1
    let value = 0
    return (doc, score) => {
      if (doc !== lastDoc) value = compute(doc, score)
      lastDoc = doc
      return value
    }
  })
}

/** A document with no nested object has `null`, and comes last. */
function stringKey(script: DocumentScript, descending: boolean, nesting: Nesting | undefined): SortKey {
  return {
    type: 'string',
    descending,
    compare(left, right) {
      if (left === null || right === null) return Number(left === null) - Number(right === null)
      return (descending ? -1 : 1) * compareUtf8(left as string, right as string)
    },
    reader(leaf) {
      const inSegment = script.inSegment(leaf.segment)
      const textOf = (doc: number, score: number): string => {
        const [text] = inSegment.texts(doc, score)
        if (text === undefined) throw illegalArgument('A script that sorts by string must not return null')
        return text
      }
      const value = (doc: number, score: number): string | null => {
        if (!nesting) return textOf(doc, score)
        const texts = (nesting.objectsIn(leaf).get(doc) ?? []).map((object) => textOf(object, score))
        return texts.sort(compareUtf8).at(nesting.mode === 'max' ? -1 : 0) ?? null
      }
      return { value, rank: () => NO_RANK, rankOf: () => NO_RANK }
    },
    fromJson(json) {
      if (json === null) return null
      if (!isScalar(json)) throw illegalArgument(`Failed to parse ${describeJson(json)} as a string to sort by`)
      return String(json)
    },
    toJson: (value) => value,
  }
}
