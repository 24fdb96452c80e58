import { DocumentScript, type DocumentUse } from '../script/document-script.js'
import type { Script } from '../script/script.js'
import type { SearchContext } from './context.js'

/** Compiles a script for the documents of the index that is being searched. */
export function bindScript({ target, mapping }: SearchContext, script: Script, use: DocumentUse): DocumentScript {
  return new DocumentScript(script, use, { name: target.name, mapping })
}
