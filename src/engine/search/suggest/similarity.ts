const { fround } = Math

/** How alike two words are, from 0 to 1. Each is rounded as Lucene's is, since suggestions are ordered by it. */
export type Similarity = (word: string, other: string) => number

/** By `string_distance`. The default one counts the edits that finding a term has counted already. */
export const SIMILARITIES: Readonly<Record<string, Similarity | undefined>> = {
  internal: undefined,
  damerau_levenshtein: undefined,
  levenshtein: (word, other) =>
    alignment(word.length, other.length, (left, right) => Number(word[left] !== other[right])),
  jaro_winkler: jaroWinkler,
  ngram: pairSimilarity,
}

/** The cheapest way to turn one word into the other, set against the longer. Adding or dropping a letter costs 1. */
function alignment(length: number, otherLength: number, costOfChange: (left: number, right: number) => number): number {
  let row = Array.from({ length: otherLength + 1 }, (_, place) => place)
  for (let left = 0; left < length; left++) {
    const next = [left + 1]
    for (let right = 0; right < otherLength; right++)
      next.push(Math.min(next[right] + 1, row[right + 1] + 1, row[right] + costOfChange(left, right)))
    row = next
  }
  return fround(1 - fround(row[otherLength] / Math.max(length, otherLength)))
}

/** Kondrak's measure: a change of a letter is weighed together with the letter before it. */
function pairSimilarity(word: string, other: string): number {
  if (word.length < 2 || other.length < 2)
    return fround(Number(word[0] === other[0]) / Math.max(word.length, other.length))
  return alignment(word.length, other.length, (left, right) => {
    const differs = Number(word[left] !== other[right])
    return left === 0 && right === 0 ? differs : (differs + Number(word[left - 1] !== other[right - 1])) / 2
  })
}

const WINKLER_THRESHOLD = fround(0.7)

/** Counts the letters that lie near their like in the other word, and favours a common start. */
function jaroWinkler(word: string, other: string): number {
  const [short, long] = word.length > other.length ? [other, word] : [word, other]
  const reach = Math.max((long.length >> 1) - 1, 0)
  const taken: number[] = []
  for (let place = 0; place < short.length; place++) {
    let twin = long.indexOf(short[place], place - reach)
    while (taken.includes(twin)) twin = long.indexOf(short[place], twin + 1)
    if (twin >= 0 && twin <= place + reach) taken.push(twin)
  }
  if (taken.length === 0) return 0
  const inOrder = taken.toSorted((left, right) => left - right)
  const swaps = taken.filter((twin, place) => long[twin] !== long[inOrder[place]]).length >> 1
  const shares = [taken.length / word.length, taken.length / other.length, 1 - swaps / taken.length]
  const jaro = fround(shares.reduce((sum, share) => fround(sum + fround(share)), 0) / 3)
  if (jaro < WINKLER_THRESHOLD) return jaro
  let common = 0
  while (common < short.length && short[common] === long[common]) common++
  const bonus = fround(fround(Math.min(0.1, 1 / long.length)) * common)
  return fround(jaro + fround(bonus * fround(1 - jaro)))
}
