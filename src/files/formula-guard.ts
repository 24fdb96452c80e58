/**
 * Spreadsheets in East Asian locales take the full-width signs for these too. Text that only looks guarded is guarded
 * again, so that taking one apostrophe off always gives back what was there.
 */
const NEEDS_GUARD = /^'*([\t\r]|\s*[=+\-@＝＋－＠])/

/** Puts an apostrophe before text that a spreadsheet would take for a formula. */
export function guarded(text: string): string {
  return NEEDS_GUARD.test(text) ? `'${text}` : text
}

export function unguarded(text: string): string {
  return text.startsWith("'") && NEEDS_GUARD.test(text) ? text.slice(1) : text
}
