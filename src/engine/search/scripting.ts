import { DocumentScript, type DocumentUse } from '../script/document-script.js'
import type { Script } from '../script/script.js'
import { SearchBudget } from './budget.js'
import type { SearchContext } from './context.js'

const UNITS_PER_TICK = 10

/** Compiles a script for the documents of the index that is being searched. */
export function bindScript({ target, mapping }: SearchContext, script: Script, use: DocumentUse): DocumentScript {
  const budget = SearchBudget.current
  if (budget) budget.runsScripts = true
  return new DocumentScript(script, use, { name: target.name, mapping }, (units) =>
    budget?.tick(units / UNITS_PER_TICK),
  )
}
