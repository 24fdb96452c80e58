const SEPARATE_ACCENT = /[\u0300-\u036f\u1160-\u11ff\u3099\u309a]/
/** JSON's escapes come first, so that the letter of a `\n` is never joined to anything. */
const ESCAPE_OR_CLUSTER = /\\u[\da-f]{4}|\\.|(\p{L}[\u0300-\u036f\u1160-\u11ff\u3099\u309a]+)/giu

/** macOS may store é as e and an accent, which a search for é does not find. This joins the two, in JSON text. */
export function withAccentsJoined(json: string): string {
  if (!SEPARATE_ACCENT.test(json)) return json
  return json.replace(ESCAPE_OR_CLUSTER, (match, cluster?: string) => cluster?.normalize() ?? match)
}
