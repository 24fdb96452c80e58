import type { FieldMapping } from '../../../protocol/replies.js'
import { DATE_KINDS, type Kind, NUMBER_KINDS } from '../values/kinds.js'
import type { FieldProfile, Sighting } from './field-profile.js'
import { isPoint } from './points.js'
import { LABEL, type Properties } from './properties.js'
import type { Spelling } from './spelling.js'

/** A field's type, and what the user should know of it. */
interface Guess {
  readonly mapping: FieldMapping
  readonly note?: string
}

export interface GuessContext {
  readonly spelling: Spelling
  /** JSON tells numbers from text itself. */
  readonly isJson: boolean
  /** The values must go in as they are. */
  readonly isVerbatim: boolean
}

const SHORTEST_PROSE = 60
/** Lucene refuses a term of more than 32,766 bytes, and a character can take four. */
const CODE: FieldMapping = { type: 'keyword', ignore_above: 8191 }
const CODE_NAME =
  /(^| )(zip|zipcode|postcode|postal|plz|phone|tel|telefon|fax|sku|ean|upc|gtin|isbn|barcode|ssn|version)( ?(code|number|no|\d+))?$/
const ID_NAME = /(^| )(id|key|code|no|nr|number|account|card|ref)$/
const DATE_WORDS = [
  ...['date', 'datum', 'fecha', 'day', 'birthday', 'dob', 'born', 'at', 'on', 'since', 'until', 'due', 'deadline'],
  ...['start', 'end', 'expiry', 'expires', 'added', 'created', 'updated', 'modified', 'joined', 'hired', 'released'],
  ...['published', 'posted', 'issued', 'ordered', 'shipped', 'delivered', 'opened', 'closed'],
]
const DATE_NAME = new RegExp(`(^| )(${DATE_WORDS.join('|')})( |$)|日期`)
/** The years 1954 to 2064, as a spreadsheet counts days. */
const SERIAL_DAYS = [20_000, 60_000]
export const RESERVED_NAME =
  /^_(id|index|source|routing|ignored|seq_no|version|field_names|doc_count|tier|nested_path)$/

/** The narrowest types that hold every value exactly, and notes by the field's path. */
export function guessProperties(parent: FieldProfile, context: GuessContext, notes: Map<string, string>): Properties {
  const entries = [...parent.children].flatMap(([name, field]): [string, FieldMapping][] => {
    // A name that the server refuses is left for it to refuse in the records that have it, and not in all.
    if (name.trim() === '' || name.includes('.') || RESERVED_NAME.test(field.path)) return []
    const objects = field.countOf('object')
    // No type takes both objects and values. An index had them, so they are kept, though they cannot be searched.
    if (context.isVerbatim && objects > 0 && objects < field.count) {
      notes.set(field.path, `"${field.path}" mixes objects with other values, so it is kept and not searchable`)
      return [[name, { type: 'object', enabled: false }]]
    }
    if (field.count + field.children.size > 0 && objects * 2 >= field.count) {
      return [[name, isPoint(field) ? { type: 'geo_point' } : { properties: guessProperties(field, context, notes) }]]
    }
    if (field.count === 0) return []
    const { mapping, note } = guessValues(field, context)
    if (note) notes.set(field.path, `"${field.path}" ${note}`)
    return [[name, mapping]]
  })
  return Object.fromEntries(entries)
}

function guessValues(field: FieldProfile, context: GuessContext): Guess {
  const values = field.count - field.countOf('null', 'placeholder')
  const all = (...kinds: Kind[]): boolean => values > 0 && field.countOf(...kinds) === values
  if (all(...NUMBER_KINDS)) return guessNumbers(field, context)
  if (all(...DATE_KINDS)) return guessDates(field, context)
  const hasOnlyBooleans = all('boolean') && field.countOf('placeholder') === 0 && !field.quoted
  if (hasOnlyBooleans && !(context.isVerbatim && values < field.count)) return { mapping: { type: 'boolean' } }
  if (all('integer', 'code')) return { mapping: CODE }
  if (all(...NUMBER_KINDS, 'code')) return asText(field, field.firstOf('code'), 'would be changed as a number', CODE)

  const mapping = field.characters / field.count >= SHORTEST_PROSE ? { type: 'text' } : LABEL
  const firstOutside = (kinds: readonly Kind[]) =>
    field.firstOf(...[...field.kinds.keys()].filter((kind) => ![...kinds, 'null', 'placeholder'].includes(kind)))
  if (values === 0) return { mapping }
  if (field.countOf(...NUMBER_KINDS, 'measure') * 2 >= values)
    return asText(field, firstOutside(NUMBER_KINDS), 'is not a number', mapping)
  if (field.countOf(...DATE_KINDS) * 2 >= values)
    return asText(field, firstOutside(DATE_KINDS), 'is not a date', mapping)
  const spaced = mapping === LABEL && !context.isVerbatim ? field.oddlySpaced : undefined
  const note = spaced && `keeps its no-break or outer spaces, as in "${spaced.example}" on line ${spaced.line}`
  return { mapping, note }
}

function guessNumbers(field: FieldProfile, context: GuessContext): Guess {
  const { spelling, isJson } = context
  const words = wordsOf(field.name)
  if (field.quoted) {
    const isCode = field.countOf('integer') === field.count && (CODE_NAME.test(words) || ID_NAME.test(words))
    return isCode ? { mapping: CODE } : asText(field, field.quoted, 'is in quotes', CODE)
  }
  const isNamedCode = CODE_NAME.test(words) || (ID_NAME.test(words) && field.hasWideInteger)
  if (!isJson && (isNamedCode || field.countOf('spaced integer') === field.count)) return { mapping: CODE }
  if (field.units.size > 1) {
    return { mapping: LABEL, note: `is kept as text, since it mixes ${[...field.units].join(' and ')}` }
  }
  if (spelling.mixesMarks(field)) {
    const { example, line } = field.firstOf('decimal comma', 'thousands points') as Sighting
    const cause = `"${example}" on line ${line} has a decimal comma, and other numbers have a point`
    return { mapping: LABEL, note: `is kept as text: ${cause}. Say which is right with --decimal` }
  }
  const unclear = spelling.markOf(field) === ',' ? 'unclear comma' : 'unclear point'
  const fraction = field.firstOf('decimal', 'decimal point', 'decimal comma', unclear)
  if (fraction && field.hasWideInteger) {
    return asText(field, fraction, 'is among integers that are too long for a double', CODE)
  }
  // Without `coerce: false`, a 1.5 in a later write would be indexed as 1.
  const mapping = fraction ? { type: 'double' } : { type: 'long', coerce: false }
  return withGaps(field, { mapping, note: noteOnNumbers(field, context) }, context)
}

function noteOnNumbers(field: FieldProfile, { spelling, isJson }: GuessContext): string | undefined {
  const [unit] = field.units
  if (unit) return `is read as numbers, without the ${unit}. To keep it, give --type ${field.path}=keyword`
  const unclear = field.firstOf('unclear comma')
  if (unclear && spelling.isMarkAssumed(field))
    return `has "${unclear.example}" on line ${unclear.line}, whose comma is taken for thousands. If it is decimal, give --decimal comma`
  const isSerial = field.least > SERIAL_DAYS[0] && field.greatest < SERIAL_DAYS[1]
  if (isSerial && !isJson && DATE_NAME.test(wordsOf(field.name)))
    return `may hold dates as a spreadsheet's serial numbers. To read them so, give --type ${field.path}=date`
  return undefined
}

function guessDates(field: FieldProfile, context: GuessContext): Guess {
  const spelt = field.firstOf(...DATE_KINDS.filter((kind) => kind !== 'iso date'))
  if (spelt && context.isVerbatim) return asText(field, spelt, 'is not an ISO 8601 date', LABEL)
  if (spelt && CODE_NAME.test(wordsOf(field.name))) return { mapping: CODE }
  if (!context.spelling.mixesOrders(field)) return withGaps(field, { mapping: { type: 'date' } }, context)
  const [day, month] = [field.firstOf('day first'), field.firstOf('month first')] as Sighting[]
  const cause = `"${day.example}" on line ${day.line} has the day first, and "${month.example}" on line ${month.line} the month`
  return { mapping: LABEL, note: `is kept as text: ${cause}. Say which is right with --date-order` }
}

/** An "n/a" stays in its document, and does not keep the other values from being ranged. */
function withGaps(field: FieldProfile, guess: Guess, { isVerbatim }: GuessContext): Guess {
  const kept = isVerbatim ? field.firstOf('placeholder', 'null') : field.firstOf('placeholder')
  const gap = kept ?? field.firstOf('null')
  if (!gap) return guess
  const fate = kept ? 'stays in its document and is not searchable' : 'is taken for a missing value'
  const note = `has "${gap.example}" on line ${gap.line}, which ${fate}${guess.note ? `. It ${guess.note}` : ''}`
  return { mapping: kept ? { ...guess.mapping, ignore_malformed: true } : guess.mapping, note }
}

function asText(field: FieldProfile, odd: FieldProfile['quoted'], cause: string, mapping: FieldMapping): Guess {
  const remedy = `To range it, give --type ${field.path}=${cause.endsWith('date') ? 'date' : 'double'}`
  return { mapping, note: odd && `is kept as text: "${odd.example}" on line ${odd.line} ${cause}. ${remedy}` }
}

/** `customerId` and `CUSTOMER_ID` both give "customer id". */
function wordsOf(name: string): string {
  return name
    .replace(/(?<=\p{Ll})(?=\p{Lu})|[^\p{L}\d]+/gu, ' ')
    .trim()
    .toLowerCase()
}
