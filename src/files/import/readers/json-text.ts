// Finding and cutting parts of JSON without parsing it, so that all the rest keeps its order and its spelling.

export interface JsonMember {
  readonly name: string
  /** Where its name starts. */
  readonly start: number
  readonly valueStart: number
  readonly end: number
}

const [QUOTE, BACKSLASH, COMMA, SPACE] = [...'"\\, '].map((character) => character.charCodeAt(0))
const [OPEN_OBJECT, OPEN_ARRAY, CLOSE_OBJECT, CLOSE_ARRAY] = [...'{[}]'].map((character) => character.charCodeAt(0))

/** The place after the value that begins at `start`, or -1 if the text ends first. */
export function endOfValue(text: string, start: number): number {
  let depth = 0
  for (let place = start; place < text.length; place++) {
    const code = text.charCodeAt(place)
    if (code === QUOTE) {
      place = closingQuote(text, place)
      if (place === -1) return -1
      if (depth === 0) return place + 1
    } else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
      depth++
    } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
      if (depth === 0) return Math.max(place, start + 1)
      if (--depth === 0) return place + 1
    } else if (depth === 0 && (code === COMMA || code <= SPACE)) {
      return Math.max(place, start + 1)
    }
  }
  return -1
}

/** Of an object that is valid JSON. */
export function membersOf(object: string): JsonMember[] {
  const members: JsonMember[] = []
  for (let start = object.indexOf('"'); start !== -1; ) {
    const nameEnd = closingQuote(object, start) + 1
    let valueStart = object.indexOf(':', nameEnd) + 1
    while (object.charCodeAt(valueStart) <= SPACE) valueStart++
    const end = endOfValue(object, valueStart)
    members.push({ name: stringIn(object.slice(start, nameEnd)), start, valueStart, end })
    start = object.indexOf('"', end)
  }
  return members
}

/** The JSON at a dotted path, however many of its dots are within names. */
export function valueAt(object: string, path: string, members = membersOf(object)): string | undefined {
  for (const { name, valueStart, end } of members) {
    if (name === path) return object.slice(valueStart, end)
    if (object[valueStart] !== '{' || !path.startsWith(`${name}.`)) continue
    const inner = valueAt(object.slice(valueStart, end), path.slice(name.length + 1))
    if (inner !== undefined) return inner
  }
  return undefined
}

export function withoutMembers(object: string, members: readonly JsonMember[], names: readonly string[]): string {
  const last = members.findLast(({ name }) => !names.includes(name))
  if (!last) return '{}'
  let kept = object.slice(0, members[0].start)
  for (const [place, member] of members.entries()) {
    if (member === last) break
    if (!names.includes(member.name)) kept += object.slice(member.start, members[place + 1].start)
  }
  return kept + object.slice(last.start, last.end) + object.slice(members[members.length - 1].end)
}

/** Gives each string, number and boolean to `replace`, with its dotted path. */
export function withScalarsReplaced(json: string, replace: (path: string, json: string) => string, path = ''): string {
  if (json[0] !== '{' && json[0] !== '[') return json === 'null' ? json : replace(path, json)
  let [result, copied] = ['', 0]
  for (const { name, valueStart, end } of json[0] === '{' ? membersOf(json) : elementsOf(json)) {
    const inner = path && name ? `${path}.${name}` : path + name
    result += json.slice(copied, valueStart) + withScalarsReplaced(json.slice(valueStart, end), replace, inner)
    copied = end
  }
  return result + json.slice(copied)
}

/** The text of a JSON string. */
export function stringIn(json: string): string {
  return json.includes('\\') ? JSON.parse(json) : json.slice(1, -1)
}

function elementsOf(array: string): JsonMember[] {
  const elements: JsonMember[] = []
  for (let start = 1; start < array.length - 1; start++) {
    if (array.charCodeAt(start) <= SPACE || array.charCodeAt(start) === COMMA) continue
    const end = endOfValue(array, start)
    elements.push({ name: '', start, valueStart: start, end })
    start = end
  }
  return elements
}

function closingQuote(text: string, opening: number): number {
  for (let place = text.indexOf('"', opening + 1); place !== -1; place = text.indexOf('"', place + 1)) {
    let backslashes = 0
    while (text.charCodeAt(place - backslashes - 1) === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return place
  }
  return -1
}
