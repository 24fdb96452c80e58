const TOKEN =
  /\/\*(?!M?!)[\s\S]*?\*\/|\/\*M?!\d*|(?:--\s|#).*|'[^'\\]*(?:\\[\s\S][^'\\]*)*'|`((?:[^`]|``)*)`|"((?:[^"]|"")*)"|([\p{L}\p{N}_$]+|\.)/gu
/** The last six are in a binlog of rows only if a session has chosen to log statements. */
const CHANGES_ROWS =
  /^(truncate|rename|(alter|drop|create( or replace)?)( online| ignore)* (table|database|schema)|insert|update|delete|replace|load|with)\b/
/** The table after one of these is only looked at. */
const ONLY_REFERS = ['references', 'like']

/**
 * Whether a statement in the binlog may have changed a table's rows without events for them. A wrong yes costs only a
 * load, so any mention of the table counts.
 * @param defaultSchema That of the session which ran it.
 */
export function mayChangeRows(
  statement: string,
  defaultSchema: string,
  table: { schema: string; ownName: string },
): boolean {
  const words = wordsOf(statement)
  const [schema, name] = [table.schema.toLowerCase(), table.ownName.toLowerCase()]
  const start = words[0] === 'set' && words[1] === 'statement' ? words.indexOf('for') + 1 : 0
  const opening = CHANGES_ROWS.exec(words.slice(start, start + 6).join(' '))?.[0]
  if (!opening) return false
  if (/database|schema/.test(opening)) return !opening.startsWith('alter') && words.includes(schema)
  return words.some((word, place) => {
    const isQualified = words[place - 1] === '.'
    const itsSchema = isQualified ? words[place - 2] : defaultSchema.toLowerCase()
    return word === name && itsSchema === schema && !ONLY_REFERS.includes(words[place - (isQualified ? 3 : 1)])
  })
}

/** Keywords, names and dots, in lower case, without comments and strings. */
function wordsOf(statement: string): string[] {
  return [...statement.matchAll(TOKEN)].flatMap(([, backticked, doubleQuoted, bare]) => {
    const word = backticked?.replaceAll('``', '`') ?? doubleQuoted?.replaceAll('""', '"') ?? bare
    return word === undefined ? [] : [word.toLowerCase()]
  })
}
