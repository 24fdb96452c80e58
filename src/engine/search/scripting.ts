import { DocumentScript, type DocumentUse } from '../script/document-script.js'
import type { Script } from '../script/script.js'
import type { Leaf } from '../segment/snapshot.js'
import type { SearchContext } from './context.js'
import { Level } from './nested/blocks.js'

/** Compiles a script for the documents of the index that is being searched. */
export function bindScript({ target, mapping }: SearchContext, script: Script, use: DocumentUse): DocumentScript {
  return new DocumentScript(script, use, { name: target.name, mapping })
}

/** Scorers also meet deleted documents and those of other levels of nesting, on which a script might fail. */
export function searchedDocs({ nestedPath }: SearchContext, leaf: Leaf): (doc: number) => boolean {
  const level = leaf.segment.data.nestedCount > 0 ? Level.of(leaf, nestedPath).members : undefined
  return (doc) => !leaf.deleted?.has(doc) && (level?.has(doc) ?? nestedPath === '')
}
