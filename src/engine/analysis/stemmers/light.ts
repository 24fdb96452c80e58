// Jacques Savoy's light and minimal stemmers, and Donna Harman's for English plurals, as Lucene applies them.

/** A word longer than `over` that has the ending gets the replacement. Unless the rule `goesOn`, no later one is tried. */
type Rule = readonly [over: number, ending: RegExp, replacement?: string, goesOn?: boolean]

const FRENCH: readonly Rule[] = [
  [5, /(?<!e)aux$/, 'al', true],
  [5, /x$/, '', true],
  [3, /x$/, '', true],
  [3, /s$/, '', true],
  [9, /issement$/, 'ir'],
  [8, /issant$/, 'ir'],
  [7, /ivement$/, 'if'],
  [6, /ement$/, 'e'],
  [11, /ficatrice$/, 'fier'],
  [10, /ficateur$/, 'fier'],
  [9, /catrice$/, 'quer'],
  [8, /cateur$/, 'quer'],
  [8, /atrice$/, 'er'],
  [7, /ateur$/, 'er'],
  [6, /trice$/, 'teur', true],
  [5, /ième$/],
  [7, /teuse$/, 'ter'],
  [6, /teur$/, 'ter'],
  [5, /euse$/, 'eu'],
  [8, /ère$/, 'er'],
  [7, /ive$/, 'if'],
  [4, /(?<=[fm]o)lle$/, 'u'],
  [9, /nnel(le)?$/, 'n'],
  [4, /ète$/, 'et', true],
  [8, /ique$/, '', true],
  [8, /esse$/, 'e'],
  [7, /inage$/, 'in'],
  [12, /ualisation$/, 'uel'],
  [9, /isat(ion|eur)$/],
  [8, /[ai]tion$/],
]
const GERMAN_INFLECTIONS: readonly Rule[] = [
  [5, /ern$/],
  [4, /e[mnrs]$/],
  [3, /e$|(?<=[bdfghklmnt])s$/],
]
const GERMAN_DEGREES: readonly Rule[] = [
  [5, /est$/],
  [4, /e[rn]$|(?<=[bdfghklmnt])st$/],
]
const GERMAN_PLURALS: readonly Rule[] = [
  [6, /nen$/],
  [5, /(e[nsr]|se)$/],
  [4, /[nesr]$/],
]
const SPANISH: readonly Rule[] = [
  [4, /eses$/, 'es'],
  [4, /ces$/, 'z'],
  [4, /[oae]s?$/],
]
const ENGLISH_PLURALS: readonly Rule[] = [
  [3, /(?<![ae])ies$/, 'y'],
  [2, /(?<![us]|[iaoe]e)s$/],
]

const ACCENTED_VOWELS = /[àáâäòóôöèéêëùúûüìíîï]/g
const GERMAN_ACCENTS = /[àáâäòóôöùúûüìíîï]/g
const FRENCH_ACCENTS = /[àáâôèéêùûîç]/g
const DOUBLED_AT_END = /(?<=(\p{L}))\1$/u

export function lightFrenchStem(word: string): string {
  let stem = applyRules(word, FRENCH)
  if (stem.length > 4) stem = withoutAccents(stem, FRENCH_ACCENTS).replace(/(\p{L})\1+/gu, '$1')
  if (stem.length > 4) stem = stem.replace(/ie$/, '')
  return stem.length > 4 ? stem.replace(/e{0,2}r?$/, '').replace(DOUBLED_AT_END, '') : stem
}

export function minimalFrenchStem(word: string): string {
  if (word.length < 6) return word
  if (word.endsWith('x')) return word.endsWith('aux') ? `${word.slice(0, -2)}l` : word.slice(0, -1)
  return word.replace(/é?e?r?s?$/, '').replace(DOUBLED_AT_END, '')
}

export function lightGermanStem(word: string): string {
  return applyRules(applyRules(withoutAccents(word, GERMAN_ACCENTS), GERMAN_INFLECTIONS), GERMAN_DEGREES)
}

export function minimalGermanStem(word: string): string {
  return word.length < 5 ? word : applyRules(withoutAccents(word, /[äöü]/g), GERMAN_PLURALS)
}

export function lightSpanishStem(word: string): string {
  return word.length < 5 ? word : applyRules(withoutAccents(word, ACCENTED_VOWELS), SPANISH)
}

export function minimalEnglishStem(word: string): string {
  return applyRules(word, ENGLISH_PLURALS)
}

export function withoutPossessive(word: string): string {
  const last = word[word.length - 1]
  const isPossessive = (last === 's' || last === 'S') && word.length > 1 && "'’＇".includes(word[word.length - 2])
  return isPossessive ? word.slice(0, -2) : word
}

function applyRules(word: string, rules: readonly Rule[]): string {
  let stem = word
  for (const [over, ending, replacement = '', goesOn] of rules) {
    if (stem.length <= over || !ending.test(stem)) continue
    stem = stem.replace(ending, replacement)
    if (!goesOn) break
  }
  return stem
}

function withoutAccents(word: string, accented: RegExp): string {
  return word.replace(accented, (letter) => letter.normalize('NFD')[0])
}
