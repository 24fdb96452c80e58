/** Lays JSON text out as Elasticsearch's `pretty` does. It works on the text, so numbers keep their spelling. */
export function prettyJson(text: string): string {
  let output = ''
  let depth = 0
  let justOpened = false
  const newLine = () => `\n${'  '.repeat(depth)}`
  for (let place = 0; place < text.length; place++) {
    const character = text[place]
    if (character <= ' ') continue
    if (character === '}' || character === ']') {
      depth--
      output += (justOpened ? ' ' : newLine()) + character
      justOpened = false
      continue
    }
    if (justOpened) output += newLine()
    justOpened = character === '{' || character === '['
    if (justOpened) depth++
    if (character === '"') {
      const end = closingQuote(text, place)
      output += text.slice(place, end + 1)
      place = end
    } else if (character === ',') output += `,${newLine()}`
    else output += character === ':' ? ' : ' : character
  }
  return `${output}\n`
}

function closingQuote(text: string, opening: number): number {
  let place = opening + 1
  while (place < text.length && text[place] !== '"') place += text[place] === '\\' ? 2 : 1
  return place
}
