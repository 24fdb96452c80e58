import { isArray, isObject, type Json, RawJson } from '../../../src/engine/json/value.js'
import type { Random } from '../../support/random.js'

export const EDGE_NUMBERS =
  `0 -0 -1 1 2 0.5 -0.5 255 65536 1000000 100000000 2147483646 2147483647 2147483648 -2147483648
  9007199254740993 9223372036854775807 -9223372036854775808 99999999999999999999 1e-9 1e-320 1e39 1e308 1e999`.split(
    /\s+/,
  )

export const EDGE_WORDS = [
  ...`__proto__ constructor toString valueOf hasOwnProperty length _id _index _source _score _doc _all _key _count NaN
    Infinity -Infinity null true * ** . .. a. .a a..b , - \\ " ' / % ( ) [ ] { } < > ^ ~ : é 茶 🍵 İ ß now 1d 0s -1s`.split(
    /\s+/,
  ),
  ...['', ' ', '\n', '\0', '\ud800', '\u0301'],
]

/** What mutations draw on: everything that the unmutated inputs hold. */
export class Vocabulary {
  readonly byKey = new Map<string, Json[]>()
  readonly members: [string, Json][] = []

  constructor(samples: readonly Json[]) {
    for (const sample of samples) this.learn(sample)
  }

  /** The texts that were seen under any of the keys. */
  texts(...keys: string[]): string[] {
    return [...new Set(keys.flatMap((key) => this.byKey.get(key) ?? []).filter((value) => typeof value === 'string'))]
  }

  private learn(json: Json): void {
    if (isArray(json)) for (const item of json) this.learn(item)
    if (!isObject(json)) return
    for (const [key, value = null] of Object.entries(json)) {
      if (!this.byKey.has(key)) this.byKey.set(key, [])
      this.byKey.get(key)?.push(value)
      this.members.push([key, value])
      this.learn(value)
    }
  }
}

/** Cuts, repeats and splices, with pieces from `words`. */
export function mutateText(random: Random, text: string, words: readonly string[] = EDGE_WORDS): string {
  const start = random.between(0, text.length)
  const end = Math.min(text.length, start + random.pick([0, 1, 1, 2, 4, 12]))
  const [before, middle, after] = [text.slice(0, start), text.slice(start, end), text.slice(end)]
  const word = random.pick(random.chance(0.8) ? words : EDGE_WORDS)
  const replaceOne = (pattern: RegExp, replacement: string) => {
    const found = random.pick([...text.matchAll(pattern)])
    return found ? text.slice(0, found.index) + replacement + text.slice(found.index + found[0].length) : text + word
  }
  const times = random.pickSkewed([2, 3, 5, 30, 300, 5000])
  return random.pick([
    () => before + after,
    () => before + word + after,
    () => before + word + middle + after,
    () => before + (middle || word).repeat(times) + after,
    () => random.pick([before, after, word + text, text + word]),
    () => replaceOne(/\d+/g, random.pick(EDGE_NUMBERS)),
    () => replaceOne(/\w+/g, word),
    () => replaceOne(/[^\w\s]/g, word),
  ])()
}

/** Changes one place, chosen evenly among all. The original is left as it is. */
export function mutateJson(random: Random, json: Json, vocabulary: Vocabulary): Json {
  let remaining = random.below(sizeOf(json))
  const visit = (value: Json, key: string): Json => {
    if (remaining < 0) return value
    if (remaining-- === 0) return change(random, value, key, vocabulary)
    if (isArray(value)) return value.map((item) => visit(item, key))
    if (!isObject(value)) return value
    return Object.fromEntries(Object.entries(value).map(([name, member = null]) => [name, visit(member, name)]))
  }
  return visit(json, '')
}

function sizeOf(json: Json | undefined): number {
  const parts = isArray(json) ? json : isObject(json) ? Object.values(json) : []
  return parts.reduce<number>((size, part) => size + sizeOf(part), 1)
}

function change(random: Random, value: Json, key: string, vocabulary: Vocabulary): Json {
  const number = () => new RawJson(random.pick(EDGE_NUMBERS))
  const kin = (name: string) => random.pick(vocabulary.byKey.get(name) ?? [null])
  if (random.chance(0.25)) return kin(key)
  if (random.chance(0.25)) {
    const [word, [, stranger]] = [random.pick(EDGE_WORDS), random.pick(vocabulary.members)]
    return random.pick([
      null,
      true,
      [],
      {},
      [null],
      [[]],
      [value],
      [value, value],
      { [key]: value },
      word,
      stranger,
      number(),
    ])
  }
  if (typeof value === 'string') return mutateText(random, value)
  if (isArray(value)) {
    const item = random.pick(value) ?? null
    const copies = random.list(random.pickSkewed([1, 2, 40, 200]), () => item)
    return random.pick([value.filter((other) => other !== item), [...value, ...copies], value.toReversed()])
  }
  if (!isObject(value)) return random.chance(0.8) ? number() : number().text
  const entries = Object.entries(value)
  const [name, member] = random.pick(entries) ?? ['', null]
  const others = entries.filter(([other]) => other !== name)
  const relative = kin(key)
  const borrowed = random.pick(isObject(relative) ? Object.entries(relative) : []) ?? random.pick(vocabulary.members)
  return Object.fromEntries(
    random.pick([
      others,
      [...others, [random.pick(EDGE_WORDS), member]],
      [...others, [random.pick(vocabulary.members)[0], member]],
      [...entries, borrowed],
      [...entries, [borrowed[0], number()]],
    ]),
  )
}

/** Applies `mutate` once, or a few times over. */
export function repeatedly<Input>(random: Random, input: Input, mutate: (input: Input) => Input): Input {
  let mutant = input
  for (let turns = random.pickSkewed([1, 2, 3, 5]); turns > 0; turns--) mutant = mutate(mutant)
  return mutant
}
