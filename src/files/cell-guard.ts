import { exactJson } from '../protocol/json.js'

/** Spreadsheets in East Asian locales take the full-width signs for these too. */
const FORMULA = /^([\t\r]|\s*[=+\-@＝＋－＠])/

/** How MySQL and PostgreSQL write a null. */
export const NULL_CELL = '\\N'

/** Puts an apostrophe before text that a spreadsheet would take for a formula, or an import for a list or a null. */
export function guarded(text: string): string {
  return needsGuard(text) ? `'${text}` : text
}

export function unguarded(text: string): string {
  return text.startsWith("'") && needsGuard(text) ? text.slice(1) : text
}

/** The value of a cell that is JSON and starts with this bracket. An export writes an array so. */
export function jsonIn(cell: unknown, bracket: '[' | '{'): unknown {
  if (typeof cell !== 'string' || !cell.startsWith(bracket)) return undefined
  try {
    return exactJson.parse(cell)
  } catch {
    return undefined
  }
}

/** Text that only looks guarded is guarded again, so that taking one apostrophe off always gives back what was there. */
function needsGuard(text: string): boolean {
  const bare = text.replace(/^'+/, '')
  return FORMULA.test(bare) || bare === NULL_CELL || jsonIn(bare, '[') !== undefined
}
