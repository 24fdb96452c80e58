import { isArray, isObject, type Json, type JsonObject } from '../../json/value.js'
import { nestedPathOf } from '../../mapping/nesting.js'
import type { SourceFilter } from '../../mapping/source-filter.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { SearchContext } from '../context.js'
import { Level, pathOf } from '../nested/blocks.js'

/** One step from an object to a nested object inside it. */
interface Step {
  /** The path from the enclosing nested object, or from the document. */
  readonly field: string
  readonly offset: number
}

/** Where in its document a nested object is. */
export class NestedIdentity {
  private constructor(private readonly steps: readonly Step[]) {}

  static of({ mapping }: SearchContext, leaf: Leaf, nestedDoc: number): NestedIdentity {
    const steps: Step[] = []
    for (let doc = nestedDoc, path = pathOf(leaf, doc); path !== ''; ) {
      const parentPath = nestedPathOf(mapping, path)
      const parents = Level.of(leaf, parentPath)
      const offset = Level.of(leaf, path).between(parents.before(doc) + 1, doc).length
      steps.unshift({ field: parentPath === '' ? path : path.slice(parentPath.length + 1), offset })
      doc = parents.from(doc)
      path = parentPath
    }
    return new NestedIdentity(steps)
  }

  /** As a hit's `_nested` shows it. */
  describe(): JsonObject | undefined {
    return this.steps.reduceRight<JsonObject | undefined>((inner, step) => ({ ...step, _nested: inner }), undefined)
  }

  /** The document with only this object left in it, so that fields are found under their full names. */
  isolate(source: JsonObject): JsonObject {
    const object = this.steps.reduce((outer, { field, offset }) => objectsAt(outer, field)[offset] ?? {}, source)
    return this.keys().reduceRight((inner, key) => ({ [key]: inner }), object)
  }

  /** Takes what `isolate` gave, and returns the object alone. */
  filter(isolated: JsonObject, filter: SourceFilter): JsonObject {
    return objectsAt(filter.selectByWholePaths(isolated), this.keys().join('.'))[0] ?? {}
  }

  private keys(): string[] {
    return this.steps.flatMap(({ field }) => field.split('.'))
  }
}

/** In the order in which they were indexed. A key may itself hold dots. */
export function objectsAt(json: Json | undefined, path: string): JsonObject[] {
  if (isArray(json)) return json.flatMap((item) => objectsAt(item, path))
  if (!isObject(json)) return []
  if (path === '') return [json]
  return Object.keys(json).flatMap((key) => {
    if (path === key || path.startsWith(`${key}.`)) return objectsAt(json[key], path.slice(key.length + 1))
    return key.startsWith(`${path}.`) ? [{ [key.slice(path.length + 1)]: json[key] }] : []
  })
}
