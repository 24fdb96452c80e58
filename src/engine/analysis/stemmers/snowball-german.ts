import { SnowballWord } from './snowball-word.js'

const VOWELS = 'aeiouyäöü'
const RESPELLINGS: Record<string, string> = { ß: 'ss', ae: 'ä', oe: 'ö', ue: 'ü', qu: 'qu' }
const PLAIN: Record<string, string> = { U: 'u', Y: 'y', ä: 'a', ö: 'o', ü: 'u' }
const INFLECTIONS = 'em ern er e en es s'.split(' ')
const DERIVATIONS = 'end ung ig ik isch lich heit keit'.split(' ')

/** Snowball's German stemmer, in the revision that Lucene 10 has. */
export function snowballGermanStem(input: string): string {
  // Between vowels, u and y are consonants, and are raised to say so.
  const marked = input.replace(
    /([aeiouyäöü])([uy])(?=[aeiouyäöü])/g,
    (_whole, vowel, glide) => vowel + glide.toUpperCase(),
  )
  const word = new SnowballWord(marked.replace(/ß|[aou]e|qu/g, (found) => RESPELLINGS[found]))
  const firstRegion = word.regionAfter(0, VOWELS)
  const [r1, r2] = [Math.max(firstRegion, 3), word.regionAfter(firstRegion, VOWELS)]
  removeInflection(word, r1)
  const degree = word.longest(['en', 'er', 'est', 'st'])
  if (degree && (degree !== 'st' || /.{3}[bdfghklmnt]st$/.test(word.text))) word.replace(degree, r1)
  removeDerivation(word, r1, r2)
  return word.text.replace(/[UYäöü]/g, (letter) => PLAIN[letter])
}

function removeInflection(word: SnowballWord, r1: number): void {
  const suffix = word.longest(INFLECTIONS)
  if (!suffix || word.endsIn('system') || (suffix === 's' && !/[bdfghklmnrt]/.test(word.before(suffix)))) return
  const removed = word.replace(suffix, r1)
  if (removed && ['e', 'en', 'es'].includes(suffix)) word.replace('niss', 0, 'nis')
}

function removeDerivation(word: SnowballWord, r1: number, r2: number): void {
  const suffix = word.longest(DERIVATIONS)
  if (!suffix || (suffix[0] === 'i' && word.before(suffix) === 'e') || !word.replace(suffix, r2)) return
  if ((suffix === 'end' || suffix === 'ung') && !word.endsIn('eig')) word.replace('ig', r2)
  else if (suffix === 'lich' || suffix === 'heit') word.replace(word.endsIn('er') ? 'er' : 'en', r1)
  else if (suffix === 'keit') word.replace(word.endsIn('lich') ? 'lich' : 'ig', r2)
}
