import { SnowballWord } from './snowball-word.js'

const VOWELS = 'aeiouyâàëéêèïîôûù'
const PLAIN: Record<string, string> = { I: 'i', U: 'u', Y: 'y', He: 'ë', Hi: 'ï', H: '' }

const words = (list: string) => list.split(/\s+/)
const SINGULARS = words(`ance iqUe isme able iste atrice ateur ation logie usion ution ence ement ité if ive euse
  issement ment`)
const STANDARD = [...SINGULARS, ...SINGULARS.map((suffix) => `${suffix}s`), ...words('eux eaux aux amment emment')]
const I_VERB = words(`îmes ît îtes i ie ies ir ira irai iraIent irais irait iras irent irez iriez irions irons iront is
  issaIent issais issait issant issante issantes issants isse issent isses issez issiez issions issons it`)
const E_VERB = words(`ions é ée ées és èrent er era erai eraIent erais erait eras erez eriez erions erons eront ez iez`)
const A_VERB = words(`âmes ât âtes a ai aIent ais ait ant ante antes ants as asse assent asses assiez assions`)
const VERB = [...E_VERB, ...A_VERB]

interface Regions {
  readonly rv: number
  readonly r1: number
  readonly r2: number
}

/** Snowball's French stemmer, in the revision that Lucene 10 has. */
export function snowballFrenchStem(input: string): string {
  const word = new SnowballWord(markConsonants(input))
  const r1 = word.regionAfter(0, VOWELS)
  const rv = new RegExp(`^([${VOWELS}]{2}.|par|col|tap|.[^${VOWELS}]*[${VOWELS}])`).exec(word.text)?.[0].length
  const regions = { rv: rv ?? word.text.length, r1, r2: word.regionAfter(r1, VOWELS) }
  if (!removeStandardSuffix(word, regions) && !removeVerbSuffix(word, regions)) removeResidue(word, regions)
  else if (!word.replace('Y', 0, 'i')) word.replace('ç', 0, 'c')
  if (word.longest(['enn', 'onn', 'ett', 'ell', 'eill'])) word.text = word.text.slice(0, -1)
  return word.text
    .replace(new RegExp(`[éè](?=[^${VOWELS}]+$)`), 'e')
    .replace(/H[ei]?|[IUY]/g, (marked) => PLAIN[marked])
}

/** Raises each i, u and y that is no vowel, and spells a diaeresis as an H before its letter. */
function markConsonants(input: string): string {
  let text = input
  const isVowel = (place: number) => place < text.length && VOWELS.includes(text[place])
  const put = (place: number, letters: string): void => {
    text = text.slice(0, place) + letters + text.slice(place + 1)
  }
  for (let place = 0; place < text.length; place++) {
    const next = text[place + 1]
    if (isVowel(place) && (next === 'y' || ((next === 'u' || next === 'i') && isVowel(place + 2))))
      put(place + 1, next.toUpperCase())
    if (text[place] === 'ë' || text[place] === 'ï') put(place, text[place] === 'ë' ? 'He' : 'Hi')
    else if (text[place] === 'y' && isVowel(place + 1)) put(place, 'Y')
    else if (text[place] === 'q' && next === 'u') put(place + 1, 'U')
  }
  return text
}

/** Returns false where verb suffixes are still to be looked for, even if it changed the word. */
function removeStandardSuffix(word: SnowballWord, regions: Regions): boolean {
  const { rv, r1, r2 } = regions
  const suffix = word.longest(STANDARD) ?? ''
  const followsVowel = word.before(suffix) !== '' && VOWELS.includes(word.before(suffix))
  const singular = suffix.replace(/s$/, '')
  if (singular === 'amment' || singular === 'emment') word.replace(suffix, rv, `${suffix[0]}nt`)
  else if (singular === 'ment' && followsVowel) word.replace(suffix, rv + 1)
  if (suffix === '' || /^([ae]m)?ment$/.test(singular)) return false

  if (singular === 'eaux') return word.replace(suffix, 0, 'eau')
  if (singular === 'aux') return word.replace(suffix, r1, 'al')
  if (singular === 'euse') return word.replace(suffix, r2) || word.replace(suffix, r1, 'eux')
  if (singular === 'issement') return !followsVowel && word.replace(suffix, r1)
  const replacement = { logie: 'log', usion: 'u', ution: 'u', ence: 'ent' }[singular]
  if (!word.replace(suffix, singular === 'ement' ? rv : r2, replacement)) return false
  tidyAfter(singular, word, regions)
  return true
}

/** What the removal of a suffix lays bare. */
function tidyAfter(suffix: string, word: SnowballWord, { rv, r1, r2 }: Regions): void {
  const removeIc = () => word.replace('ic', r2) || word.replace('ic', 0, 'iqU')
  if (suffix.startsWith('at')) removeIc()
  else if ((suffix === 'if' || suffix === 'ive') && word.replace('at', r2)) removeIc()
  else if (suffix === 'ité')
    word.replace('abil', r2) || word.replace('abil', 0, 'abl') || removeIc() || word.replace('iv', r2)
  if (suffix !== 'ement') return
  const inner = word.longest(['iv', 'eus', 'abl', 'iqU', 'ièr', 'Ièr'])
  if (inner?.endsWith('èr')) word.replace(inner, rv, 'i')
  else if (inner && !word.replace(inner, r2)) word.replace('eus', r1, 'eux')
  else if (inner === 'iv') word.replace('at', r2)
}

function removeVerbSuffix(word: SnowballWord, { rv, r2 }: Regions): boolean {
  const ofIrVerb = word.longest(I_VERB, rv)
  if (ofIrVerb && !`H${VOWELS}`.includes(word.before(ofIrVerb)) && word.replace(ofIrVerb, rv + 1)) return true
  const suffix = word.longest(VERB, rv)
  if (!suffix || !word.replace(suffix, suffix === 'ions' ? r2 : rv)) return false
  if (A_VERB.includes(suffix)) word.replace('e', rv)
  return true
}

function removeResidue(word: SnowballWord, { rv, r2 }: Regions): void {
  if (/(Hi|[^aiouès])s$/.test(word.text)) word.replace('s', 0)
  const suffix = word.longest(['ion', 'ier', 'ière', 'Ier', 'Ière', 'e'], rv)
  if (suffix === 'ion' && /[st]ion$/.test(word.text)) word.replace(suffix, Math.max(r2, rv + 1))
  else if (suffix && suffix !== 'ion') word.replace(suffix, rv, suffix === 'e' ? '' : 'i')
}
