import { isUtf8 } from 'node:buffer'
import { analyse } from 'chardet'
import iconv from 'iconv-lite'
import { FileError } from './file-error.js'
import type { Survey } from './survey.js'

/** The share of a text's characters outside ASCII that look like writing, from 0 to 1. */
type Judge = (text: string, bytes: Buffer) => number

const SIGNS = '\u00a0€£¥¢©®™°±µ·×÷§«»‘’‚“”„–—…•№'
const LEAST_PLAUSIBLE = 0.6
const CONFIDENT = 40

/**
 * `chardet` needs paragraphs of prose, and a table may have three accents in all. So each page is first judged by
 * whether it gives words at all, and `chardet` only breaks ties. The commonest come first.
 */
const PAGES: readonly [name: string, judge: Judge][] = [
  ['windows-1252', latin('àáâãäåæçèéêëíîïñòóôõöøùúûüßœšžºª¿¡²³½¼¾´', /ì(?!\p{L})/gu)],
  ['gb18030', doubleByte((lead, trail) => trail > 0xa0 && (within(lead, 0xa1, 0xa3) || within(lead, 0xb0, 0xd7)))],
  ['big5', doubleByte((lead) => within(lead, 0xa1, 0xc6))],
  ['shift_jis', doubleByte((lead) => within(lead, 0x81, 0x83) || within(lead, 0x88, 0x98))],
  ['euc-kr', doubleByte((lead, trail) => trail > 0xa0 && (within(lead, 0xa1, 0xa3) || within(lead, 0xb0, 0xc8)))],
  ['windows-1251', alphabet(/^[а-яёіїєґў]+$/i)],
  // Polish, Czech and Slovak, Hungarian, Romanian, and Croatian. Their letters together would pass Turkish too.
  ...['ąćęłńóśźż', 'áäčďéěíĺľňóôŕřšťúůýž', 'áéíóőúű', 'ăâîşţ', 'čćđšž'].map((letters): [string, Judge] => [
    'windows-1250',
    latin(`${letters}äéöüß`),
  ]),
  ['windows-1254', latin('âçğıİîöşûü')],
  ['macintosh', latin('àáâãäåæçèéêëíîïñòóôõöøùúûüßœ')],
  ['windows-1253', alphabet(/^\p{Script=Greek}+$/u)],
  ['windows-1255', alphabet(/^[א-ת]+$/)],
  ['windows-1256', alphabet(/^\p{Script=Arabic}+$/u)],
  ['koi8-r', alphabet(/^[а-яё]+$/i)],
]

/** For a file that has no mark, and is not UTF-8 throughout. */
export function guessCodePage(file: string, found: Survey): { encoding: string; note?: string } {
  if (isDamagedUtf8(found)) return { encoding: 'utf-8' }
  const bytes = Buffer.concat(found.oddLines.flatMap((line) => [line, Buffer.from('\n')]))
  const scores = PAGES.map(([name, judge]) => {
    const text = iconv.decode(bytes, name)
    return /[\ufffd\x80-\x9f]/.test(text) ? 0 : judge(text, bytes)
  })
  const best = Math.max(...scores)
  if (best < LEAST_PLAUSIBLE) {
    const problem = 'it is not UTF-8, and its encoding is unclear. Name it, as in --encoding windows-1252.'
    throw new FileError(file, undefined, problem)
  }
  const tied = PAGES.map(([name]) => name).filter((_, place) => scores[place] > best - 0.02)
  const encoding = breakTie(tied, bytes)
  const example = /[\p{L}\d]{0,15}\P{ASCII}+\p{L}{0,15}/u.exec(iconv.decode(bytes, encoding))?.[0].slice(0, 30)
  return { encoding, note: `it is not UTF-8, and is read as ${encoding}. If "${example}" is wrong, give --encoding.` }
}

function breakTie(tied: readonly string[], bytes: Buffer): string {
  if (tied.length === 1 || tied[0] === PAGES[0][0]) return tied[0]
  const favourite = analyse(bytes).find(({ name }) => tied.includes(name.toLowerCase()))
  if (favourite && favourite.confidence >= CONFIDENT) return favourite.name.toLowerCase()
  // Hangul lies within the first two thirds of the common Chinese characters, where Chinese does not stay for long.
  return tied.includes('euc-kr') && bytes.filter((byte) => byte > 0x7f).length >= 20 ? 'euc-kr' : tied[0]
}

function isDamagedUtf8({ oddLines, hasOtherThanAscii }: Survey): boolean {
  if (hasOtherThanAscii) return true
  let balance = 0
  for (const line of oddLines) {
    const count = (pattern: RegExp): number => line.toString().match(pattern)?.length ?? 0
    // Pairs of bytes in Chinese pages are often UTF-8 by chance, but seldom a Latin letter beside another.
    balance += isUtf8(line) ? count(/\P{ASCII}/gu) : count(/(?<=[a-z])[À-ž]/gi) - count(/\ufffd/g)
  }
  return balance >= 0
}

function within(byte: number, least: number, greatest: number): boolean {
  return byte >= least && byte <= greatest
}

/** Judges each run of characters outside ASCII, given the characters on either side. */
function byRuns(isPlausible: (run: string, before: string, after: string) => boolean): Judge {
  return (text) => {
    let [plausible, all] = [0, 0]
    for (const { 0: run, index } of text.matchAll(/\P{ASCII}+/gu)) {
      all += run.length
      if (isPlausible(run, text[index - 1] ?? '', text[index + run.length] ?? '')) plausible += run.length
    }
    return plausible / all
  }
}

/** Accents come singly or in short runs, among plain letters. `alsoFine` matches letters that suit only some places. */
function latin(letters: string, alsoFine?: RegExp): Judge {
  const allowed = new Set(letters + letters.toUpperCase() + SIGNS)
  const judge = byRuns((run, before, after) => {
    const word = before + run + after
    const isAmongLetters = run.length === 1 || /[a-z\d]/i.test(before + after)
    const hasSignInWord = /\p{L}[^\p{L}\p{ASCII}\s’´–—…·]\p{L}/u.test(word)
    const isSpelt = [...run].every((character) => allowed.has(character)) && !/\p{Ll}\p{Lu}/u.test(word)
    return run.length <= 4 && isAmongLetters && isSpelt && !hasSignInWord
  })
  return (text, bytes) => judge(alsoFine ? text.replace(alsoFine, 'é') : text, bytes)
}

/** Whole words are of the other alphabet, and a capital does not follow a small letter. */
function alphabet(word: RegExp): Judge {
  return byRuns((run, before, after) => {
    const letters = [...run].filter((character) => !SIGNS.includes(character)).join('')
    const isCased = !/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u.test(run)
    return letters === '' || (word.test(letters) && isCased && !/[a-z]/i.test(before + after))
  })
}

/** Each of these pages keeps its everyday characters in one range. */
function doubleByte(isCommon: (lead: number, trail: number) => boolean): Judge {
  return (_text, bytes) => {
    let [plausible, all] = [0, 0]
    for (let place = 0; place < bytes.length; place++) {
      if (bytes[place] < 0x80) continue
      all++
      // A rare character, as in a name, counts for half.
      plausible += isCommon(bytes[place], bytes[++place]) ? 1 : 0.5
    }
    return plausible / all
  }
}
