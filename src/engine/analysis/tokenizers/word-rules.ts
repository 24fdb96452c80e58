import { anyNumberOf, either, oneOrMore, optional, type Pattern, sequence, type TokenRule } from './token-automaton.js'
import { TRAITS } from './word-break.generated.js'

/** The words of Unicode Standard Annex 29, with Lucene's token types. The longest match wins, then the first rule. */
export function wordRules(): TokenRule[] {
  const connectors = anyNumberOf(marked(TRAITS.connector))
  const number = joined(marked(TRAITS.digit), either(connectors, marked(TRAITS.midNumber)))
  const letters = joined(marked(TRAITS.letter), either(connectors, marked(TRAITS.midLetter)))
  const hebrew = marked(TRAITS.hebrew)
  const quotedHebrew = sequence(
    hebrew,
    either(marked(TRAITS.singleQuote), sequence(marked(TRAITS.doubleQuote), hebrew)),
  )
  const katakana = marked(TRAITS.katakana)
  const piece = either(joined(katakana, connectors), oneOrMore(either(quotedHebrew, number, letters)))
  const word = joined(piece, oneOrMore(marked(TRAITS.connector)))
  return [
    { type: '<EMOJI>', pattern: emojiSequence() },
    { type: '<NUM>', pattern: sequence(connectors, number, connectors) },
    { type: '<HANGUL>', pattern: oneOrMore(marked(TRAITS.hangul)) },
    { type: '<KATAKANA>', pattern: oneOrMore(katakana) },
    { type: '<ALPHANUM>', pattern: sequence(connectors, word, connectors) },
    { type: '<SOUTHEAST_ASIAN>', pattern: oneOrMore(marked(TRAITS.southeastAsian)) },
    { type: '<IDEOGRAPHIC>', pattern: marked(TRAITS.han) },
    { type: '<HIRAGANA>', pattern: marked(TRAITS.hiragana) },
  ]
}

/** The sequences of Unicode Technical Standard 51: joined pictures, tagged flags, keycaps and country flags. */
function emojiSequence(): Pattern {
  const extended = (traits: number) => sequence(traits, anyNumberOf(TRAITS.emojiExtender))
  const joiners = anyNumberOf(TRAITS.joiner)
  const selector = optional(TRAITS.emojiSelector)
  const picture = either(
    sequence(joiners, extended(TRAITS.emoji), selector),
    sequence(optional(sequence(joiners, extended(TRAITS.modifierBase))), extended(TRAITS.modifier)),
  )
  return either(
    joined(picture, TRAITS.joiner),
    sequence(picture, oneOrMore(TRAITS.tag), TRAITS.tagEnd),
    sequence(extended(TRAITS.keycapBase), selector, extended(TRAITS.keycap)),
    sequence(marked(TRAITS.regional), marked(TRAITS.regional)),
  )
}

/** A character with the accents and format characters that follow it. */
function marked(traits: number): Pattern {
  return sequence(traits, anyNumberOf(TRAITS.extender))
}

function joined(part: Pattern, separator: Pattern): Pattern {
  return sequence(part, anyNumberOf(sequence(separator, part)))
}
