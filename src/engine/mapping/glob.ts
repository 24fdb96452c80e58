/** Whether `name` fits a pattern in which `*` stands for any text. Each piece is searched for once. */
export function matchesGlob(pattern: string, name: string): boolean {
  if (!pattern.includes('*')) return pattern === name
  const pieces = pattern.split('*')
  const last = pieces[pieces.length - 1]
  if (!name.startsWith(pieces[0])) return false
  let place = pieces[0].length
  for (let piece = 1; piece < pieces.length - 1; piece++) {
    const found = name.indexOf(pieces[piece], place)
    if (found < 0) return false
    place = found + pieces[piece].length
  }
  return name.length - last.length >= place && name.endsWith(last)
}
