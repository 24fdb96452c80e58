import type { Analyzer } from '../../analysis/analyzer.js'
import { illegalArgument, parsingError, unsupported } from '../../errors.js'
import { describeJson } from '../../json/options.js'
import { readValue } from '../../json/parse.js'
import type { JsonReader } from '../../json/reader.js'
import { asList, isObject, type Json, type JsonObject } from '../../json/value.js'
import type { TermSink, TermSource } from '../../segment/field-schema.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import { type Completion, completionTerm, type Joining, readingsOf } from '../completion-terms.js'
import type { MappingContext } from '../context.js'
import type { DocumentValue } from '../document/document-value.js'
import type { CompletionField } from '../field.js'
import { changeable, flag, META, optionalText, readInteger, readText, type ValuesOf } from '../parameters.js'
import {
  checkNoFormat,
  checkTermLength,
  type FieldType,
  markIgnored,
  type PassOn,
  type ValueMapper,
  wholeValueSchema,
} from './field-type.js'

const RESERVED = ['\0', '\x1e', '\x1f']

const PARAMETERS = {
  analyzer: { read: readText, fallback: () => 'simple' },
  search_analyzer: changeable(optionalText()),
  preserve_separators: flag(true),
  preserve_position_increments: flag(true),
  max_input_length: changeable({ read: readInteger, fallback: () => 50 }),
  contexts: { read: refuseContexts, fallback: () => undefined },
  meta: META,
}

export const completionType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create: (name, values, context) => new CompletionMapper(name, values, context),
}

class CompletionMapper implements ValueMapper, TermSource {
  readonly field: CompletionField
  readonly ignoresMalformed = false
  readonly shown: JsonObject
  private readonly analyzer: Analyzer
  private readonly joining: Joining
  private readonly maxLength: number

  constructor(name: string, values: ValuesOf<typeof PARAMETERS>, { analyzers }: MappingContext) {
    const [analyzer, searchAnalyzer] = [values.analyzer, values.search_analyzer ?? values.analyzer].map((wanted) => {
      const found = analyzers.get(wanted)
      if (!found) throw illegalArgument(`analyzer [${wanted}] has not been configured in mappings`)
      return found
    })
    this.analyzer = analyzer
    this.joining = { keepsSeparators: values.preserve_separators, keepsGaps: values.preserve_position_increments }
    this.maxLength = values.max_input_length
    if (this.maxLength <= 0) throw illegalArgument(`[max_input_length] must be > 0 but was [${this.maxLength}]`)
    this.shown = { ...values, search_analyzer: searchAnalyzer === analyzer ? undefined : values.search_analyzer }
    this.field = {
      kind: 'completion',
      name,
      type: 'completion',
      indexed: true,
      docValues: false,
      stored: false,
      schema: { ...wholeValueSchema(name, false), analyzer: this, detail: 'freqs', norms: true },
      // No mapped field's name has two dots in a row.
      completions: { ...wholeValueSchema(`${name}..completions`, false), detail: 'freqs' },
      readings: (text) => readingsOf(searchAnalyzer.analyze(text), this.joining),
    }
  }

  /** An input that is given twice has the greater of its weights. */
  indexWhole(reader: JsonReader, into: ParsedDocument, passOn?: PassOn): undefined {
    const json = readValue(reader)
    const weights = new Map<string, number>()
    for (const { text, weight } of json === null ? [] : asList(json).flatMap(readCompletions))
      weights.set(text, Math.max(weight, weights.get(text) ?? 0))
    for (const [text, weight] of weights) {
      this.add({ text, weight }, into)
      passOn?.(text, weight)
    }
  }

  index(value: DocumentValue, into: ParsedDocument): void {
    if (value.kind === 'null') return
    if (value.kind !== 'string') throw parsingError(`expected text or object, but got [${value.text()}]`)
    this.add({ text: value.text(), weight: value.weight ?? 1 }, into)
  }

  emitTerms(bytes: Buffer, start: number, end: number, sink: TermSink): number {
    for (const reading of this.readingsOf(bytes.toString('utf8', start, end))) {
      const term = Buffer.from(reading)
      sink.addTerm(term, 0, term.length, 0)
    }
    return 1
  }

  fetch(): undefined {}

  wholeFetcher(format: string | undefined): (json: Json) => Json[] {
    checkNoFormat(this.field, format)
    return (json) => asList(json).filter((item) => item !== null)
  }

  private add({ text: whole, weight }: Completion, into: ParsedDocument): void {
    const { field, maxLength } = this
    const splitsPair = (whole.codePointAt(maxLength - 1) ?? 0) > 0xffff
    const text = whole.slice(0, maxLength + Number(splitsPair))
    if (RESERVED.some((character) => text.includes(character)))
      throw illegalArgument('Illegal input: U+0000, U+001E and U+001F are reserved characters')
    into.addString(field.schema, text)
    if (text.trim() === '') {
      markIgnored(field.name, into)
      return
    }
    for (const reading of this.readingsOf(text)) {
      const term = completionTerm(reading, { text, weight })
      checkTermLength(field.name, Buffer.byteLength(term))
      into.addString(field.completions, term)
    }
  }

  private readingsOf(text: string): string[] {
    return readingsOf(this.analyzer.analyze(text), this.joining)
  }
}

function readCompletions(json: Json): Completion[] {
  if (typeof json === 'string') return [{ text: json, weight: 1 }]
  if (!isObject(json)) throw parsingError(`expected text or object, but got ${describeJson(json)}`)
  const { input = [], weight = 1, ...unknown } = json
  for (const key in unknown) throw illegalArgument(`unknown field name [${key}], must be one of [input, weight]`)
  if (!/^\d+$/.test(readText(weight)) || Number(weight) >= 2 ** 31)
    throw illegalArgument(`weight must be an integer in the interval [0..2147483647], but was [${readText(weight)}]`)
  return asList(input).map((text) => {
    if (typeof text !== 'string')
      throw illegalArgument(`input must be a string or strings, but was ${describeJson(text)}`)
    return { text, weight: Number(weight) }
  })
}

function refuseContexts(): undefined {
  throw unsupported('[contexts] in a completion field')
}
