/** Suffixes and what replaces them, by their last letter. Only the first that a word ends with is tried. */
type Rules = ReadonlyMap<string, readonly { readonly suffix: string; readonly replacement: string }[]>

const DERIVATIONS = rules(
  'ational>ate tional>tion enci>ence anci>ance izer>ize bli>ble alli>al entli>ent eli>e ousli>ous ization>ize ' +
    'ation>ate ator>ate alism>al iveness>ive fulness>ful ousness>ous aliti>al iviti>ive biliti>ble logi>log',
)
const ADJECTIVES = rules('icate>ic ative alize>al iciti>ic ical>ic ful ness')
const ENDINGS = rules('al ance ence er ic able ible ant ement ment ent ion ou ism ate iti ous ive ize')

/** Porter's algorithm (1980), with the two changes that its author made later and Lucene follows: -bli and -logi. */
export function porterStem(word: string): string {
  if (word.length <= 2) return word
  let stem = removeTense(removePlural(word))
  if (lastLetter(stem) === 'y' && hasVowel(stem, stem.length - 1)) stem = `${stem.slice(0, -1)}i`
  stem = replaceSuffix(stem, DERIVATIONS, 1)
  stem = replaceSuffix(stem, ADJECTIVES, 1)
  return tidyEnd(replaceSuffix(stem, ENDINGS, 2))
}

function removePlural(word: string): string {
  if (lastLetter(word) !== 's' || word.endsWith('ss')) return word
  return word.slice(0, word.endsWith('sses') || word.endsWith('ies') ? -2 : -1)
}

function removeTense(word: string): string {
  if (lastLetter(word) !== 'd' && lastLetter(word) !== 'g') return word
  if (word.endsWith('eed')) return measure(word, word.length - 3) > 0 ? word.slice(0, -1) : word
  const suffix = lastLetter(word) === 'd' ? 'ed' : 'ing'
  const length = word.length - suffix.length
  if (!word.endsWith(suffix) || !hasVowel(word, length)) return word

  const stem = word.slice(0, length)
  if (stem.endsWith('at') || stem.endsWith('bl') || stem.endsWith('iz')) return `${stem}e`
  if (stem[length - 1] === stem[length - 2] && !isVowel(stem, length - 1)) {
    return 'lsz'.includes(lastLetter(stem)) ? stem : stem.slice(0, -1)
  }
  return measure(stem, length) === 1 && endsShort(stem, length) ? `${stem}e` : stem
}

function replaceSuffix(word: string, choices: Rules, leastMeasure: number): string {
  const rule = choices.get(lastLetter(word))?.find(({ suffix }) => word.endsWith(suffix))
  if (!rule) return word
  const length = word.length - rule.suffix.length
  if (rule.suffix === 'ion' && word[length - 1] !== 's' && word[length - 1] !== 't') return word
  return measure(word, length) >= leastMeasure ? word.slice(0, length) + rule.replacement : word
}

function tidyEnd(word: string): string {
  let stem = word
  if (lastLetter(word) === 'e') {
    const size = measure(word, word.length - 1)
    if (size > 1 || (size === 1 && !endsShort(word, word.length - 1))) stem = word.slice(0, -1)
  }
  return lastLetter(stem) === 'l' && stem.endsWith('ll') && measure(stem, stem.length) > 1 ? stem.slice(0, -1) : stem
}

/** A y is a vowel after a consonant, so in a run of them they take turns. */
function isVowel(word: string, place: number): boolean {
  let first = place
  while (first > 0 && word[first] === 'y') first--
  const letter = word[first]
  const vowel = letter === 'a' || letter === 'e' || letter === 'i' || letter === 'o' || letter === 'u'
  return (place - first) % 2 === 0 ? vowel : !vowel
}

/** How often a consonant follows a vowel in the first `length` letters: roughly, the syllables. No rule asks past 2. */
function measure(word: string, length: number): number {
  let count = 0
  for (let place = 0, afterVowel = false; place < length && count < 2; place++) {
    const vowel = isVowel(word, place)
    if (afterVowel && !vowel) count++
    afterVowel = vowel
  }
  return count
}

function hasVowel(word: string, length: number): boolean {
  for (let place = 0; place < length; place++) if (isVowel(word, place)) return true
  return false
}

/** Whether the first `length` letters end in a consonant, a vowel and a consonant other than w, x or y. */
function endsShort(word: string, length: number): boolean {
  if (length < 3 || 'wxy'.includes(word[length - 1])) return false
  return !isVowel(word, length - 3) && isVowel(word, length - 2) && !isVowel(word, length - 1)
}

function lastLetter(word: string): string {
  return word.charAt(word.length - 1)
}

function rules(list: string): Rules {
  const all = list.split(' ').map((rule) => {
    const [suffix, replacement = ''] = rule.split('>')
    return { suffix, replacement }
  })
  const sharingEnd = (letter: string) => all.filter(({ suffix }) => lastLetter(suffix) === letter)
  return new Map(all.map(({ suffix }) => [lastLetter(suffix), sharingEnd(lastLetter(suffix))]))
}
