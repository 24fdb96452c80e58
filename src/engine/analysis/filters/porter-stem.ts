/** Suffixes and what replaces them. Only the first that a word ends with is tried. */
type Rules = readonly (readonly string[])[]

const DERIVATIONS = rules(
  'ational>ate tional>tion enci>ence anci>ance izer>ize bli>ble alli>al entli>ent eli>e ousli>ous ization>ize ' +
    'ation>ate ator>ate alism>al iveness>ive fulness>ful ousness>ous aliti>al iviti>ive biliti>ble logi>log',
)
const ADJECTIVES = rules('icate>ic ative> alize>al iciti>ic ical>ic ful> ness>')
const ENDINGS = 'al ance ence er ic able ible ant ement ment ent ion ou ism ate iti ous ive ize'.split(' ')

/** Porter's algorithm (1980), with the two changes that its author made later and Lucene follows: -bli and -logi. */
export function porterStem(word: string): string {
  if (word.length <= 2) return word
  let stem = removeTense(removePlural(word))
  if (stem.endsWith('y') && hasVowel(stem.slice(0, -1))) stem = `${stem.slice(0, -1)}i`
  stem = replaceSuffix(replaceSuffix(stem, DERIVATIONS), ADJECTIVES)
  return tidyEnd(removeEnding(stem))
}

function removePlural(word: string): string {
  if (word.endsWith('sses') || word.endsWith('ies')) return word.slice(0, -2)
  return word.endsWith('s') && !word.endsWith('ss') ? word.slice(0, -1) : word
}

function removeTense(word: string): string {
  if (word.endsWith('eed')) return measure(word.slice(0, -3)) > 0 ? word.slice(0, -1) : word
  const stem = word.replace(/(?:ed|ing)$/, '')
  if (stem === word || !hasVowel(stem)) return word
  if (/(?:at|bl|iz)$/.test(stem)) return `${stem}e`
  if (stem.at(-1) === stem.at(-2) && shape(stem).endsWith('c')) return /[lsz]$/.test(stem) ? stem : stem.slice(0, -1)
  return measure(stem) === 1 && endsShort(stem) ? `${stem}e` : stem
}

function replaceSuffix(word: string, choices: Rules): string {
  const rule = choices.find(([suffix]) => word.endsWith(suffix))
  if (!rule) return word
  const stem = word.slice(0, -rule[0].length)
  return measure(stem) > 0 ? stem + rule[1] : word
}

function removeEnding(word: string): string {
  const ending = ENDINGS.find((suffix) => word.endsWith(suffix))
  if (!ending) return word
  const stem = word.slice(0, -ending.length)
  return measure(stem) > 1 && (ending !== 'ion' || /[st]$/.test(stem)) ? stem : word
}

function tidyEnd(word: string): string {
  let stem = word
  if (word.endsWith('e')) {
    const rest = word.slice(0, -1)
    const size = measure(rest)
    if (size > 1 || (size === 1 && !endsShort(rest))) stem = rest
  }
  return stem.endsWith('ll') && measure(stem) > 1 ? stem.slice(0, -1) : stem
}

/** `c` for each consonant and `v` for each vowel. A y is a vowel after a consonant. */
function shape(word: string): string {
  let letters = ''
  for (let place = 0, afterConsonant = false; place < word.length; place++) {
    const vowel: boolean = 'aeiou'.includes(word[place]) || (word[place] === 'y' && afterConsonant)
    letters += vowel ? 'v' : 'c'
    afterConsonant = !vowel
  }
  return letters
}

/** How often a consonant follows a vowel: roughly, the syllables. */
function measure(word: string): number {
  return shape(word).split('vc').length - 1
}

function hasVowel(word: string): boolean {
  return shape(word).includes('v')
}

function endsShort(word: string): boolean {
  return shape(word).endsWith('cvc') && !/[wxy]$/.test(word)
}

function rules(list: string): Rules {
  return list.split(' ').map((rule) => rule.split('>'))
}
