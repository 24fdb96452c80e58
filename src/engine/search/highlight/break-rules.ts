// The boundaries of Java's BreakIterator, which are older than Unicode's and differ from Intl.Segmenter's.

const { raw } = String
/** What most of a text in Latin letters is made of, and needs none of the full rules. */
const PLAIN_UNIT = /[A-Za-z]+(?=[,;:]? )|[,;:](?= )| (?=[!-~])/y
let sentenceRules: ReturnType<typeof compileSentenceRules> | undefined
let wordRules: RegExp[] | undefined

/** Java first backs up to a period that a symbol follows, as in `etc.);`, and takes that for a sentence's start. */
export function sentenceOrigin(text: string, offset: number): number {
  sentenceRules ??= compileSentenceRules()
  // It meets the two halves of an emoji one by one, and so passes over one that begins at the offset.
  const reach = (text.codePointAt(offset) ?? 0) > 0xffff ? offset + 2 : offset
  for (let period = text.lastIndexOf('.', offset); period > 1; period = text.lastIndexOf('.', period - 1)) {
    const end = endOfMatch(sentenceRules.symbolAfterPeriod, text, period + 1)
    if (end >= 0 && end <= reach) return period
  }
  return 0
}

export function endOfSentence(text: string, start: number): number {
  sentenceRules ??= compileSentenceRules()
  const { stop, afterPeriod, afterDanda, afterMark, nextSentence, trailingSymbols } = sentenceRules
  stop.lastIndex = start
  while (stop.test(text)) {
    const last = text[stop.lastIndex - 1]
    if (last === '\u2029') return stop.lastIndex
    const isPeriod = last === '.' || last === '．'
    const afterOther = last === '।' || last === '॥' ? afterDanda : afterMark
    const end = endOfMatch(isPeriod ? afterPeriod : afterOther, text, stop.lastIndex)
    if (!isPeriod || endOfMatch(nextSentence, text, end) >= 0) return end
    // Java is still waiting for a letter when the text runs out, and falls back to where it began to wait.
    if (endOfMatch(trailingSymbols, text, end) >= 0) return Math.max(start + 1, stop.lastIndex - 1)
    stop.lastIndex = end
  }
  return text.length
}

/** A question or exclamation mark always ends a sentence. A period does only before what could begin one. */
function compileSentenceRules() {
  const ignored = raw`\p{Mn}\p{Me}\p{Cf}`
  const space = raw`\t\r\f\n\u2028\p{Zs}`
  const closing = raw`\p{Pe}\p{Pf}"'`
  const marks = '!?。！？'
  const periods = '.．'
  const starting = raw`\p{Ps}\p{Pi}"'`
  const symbol = raw`[^\p{L}\p{N}${space}${starting}${closing}${marks}${periods},\u2029${ignored}]`
  const opening = `(?:[${starting}]|${symbol})[${ignored}]*`
  const spaces = `[${space}${ignored}]*`
  const afterSpace = raw`(?<=[${space}][${ignored}]*)[\p{Lu}\p{Lt}\p{Lm}\p{Lo}]`
  const afterTwoSpaces = raw`(?<=[${space}]{2})\p{L}`
  const afterQuote = raw`(?<=["'][${ignored}]*)\p{L}`
  return {
    stop: new RegExp(raw`[${marks}${periods}।॥\u2029]`, 'g'),
    afterPeriod: sticky(`[${periods}${closing}${ignored}]*${spaces}`),
    afterMark: sticky(raw`[${marks}${periods}${closing}${ignored}]*${spaces}\u2029?`),
    afterDanda: sticky(spaces),
    symbolAfterPeriod: sticky(`[${closing}]*(?![${closing}])[${space}]*[${starting}]*${symbol}`),
    trailingSymbols: sticky(`(?:${opening})+$`),
    nextSentence: sticky(raw`${afterSpace}|${afterTwoSpaces}|${afterQuote}|(?:${opening})+\p{L}`),
  }
}

export function endOfWord(text: string, start: number): number {
  const plainEnd = endOfMatch(PLAIN_UNIT, text, start)
  if (plainEnd >= 0) return plainEnd
  wordRules ??= compileWordRules()
  let end = start + 1
  for (const rule of wordRules) end = Math.max(end, endOfMatch(rule, text, start))
  return end
}

/** The longest match wins. Format characters are passed over everywhere. */
function compileWordRules(): RegExp[] {
  const one = (characters: string) => raw`(?:[${characters}]\p{Cf}*)`
  const accents = raw`[\p{Mn}\p{Me}\p{Cf}]*`
  const kanji = raw`\u3005\u4e00-\u9fa5\uf900-\ufa2d`
  const katakana = raw`\u30a1-\u30fa\u30fd\u30fe`
  const hiragana = raw`\u3041-\u3094\u309d\u309e`
  const kanaMarks = raw`\u3099-\u309c\u30fb\u30fc`
  const letters = raw`(?:(?![${kanji}${katakana}${hiragana}${kanaMarks}])[\p{L}\p{Mc}]${accents})+`
  const digits = raw`(?:\p{N}${accents})+`
  const word = `${letters}(?:${one(raw`\p{Pd}\p{Pc}\u00ad\u2027"'.`)}${letters})*${one('।॥')}?`
  const number = `${digits}(?:${one(raw`"',\u066b.`)}${digits})*`
  const mixed = `(?:${number}${word})*(?:${number}${one(raw`%&¢\u066a‰‱`)}?)?`
  const rules = [
    `(?:${word})?${mixed}`,
    `(?!¢)${one(raw`\p{Sc}#.`)}${mixed}`,
    raw`(?:[\p{Zs}\t]${accents})*${one('\\r')}?${one(raw`\n\f\u2028\u2029`)}?`,
    `${one(katakana + kanaMarks)}+`,
    `${one(hiragana + kanaMarks)}+`,
    `${one(kanji)}+`,
    raw`[^\p{Mn}\p{Me}\p{Cc}\p{Cf}\p{Zl}\p{Zp}]${accents}|${one('^')}`,
  ]
  return rules.map((rule) => sticky(raw`\p{Cf}*(?:${rule})`))
}

function sticky(source: string): RegExp {
  return new RegExp(source, 'uy')
}

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start
  return pattern.test(text) ? pattern.lastIndex : -1
}
