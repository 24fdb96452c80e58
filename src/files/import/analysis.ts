import type { FieldMapping } from '../../protocol/replies.js'
import type { ImportOptions } from './import-types.js'
import { converterFor, numbers } from './mapping/converters.js'
import { guessProperties } from './mapping/guess.js'
import { type AddedPoint, pointsToAdd } from './mapping/points.js'
import { mappingAt, type Properties } from './mapping/properties.js'
import { Spelling } from './mapping/spelling.js'
import { openReader } from './readers/open-reader.js'
import type { Plan, Problem, RecordReader, SourceRecord } from './readers/records.js'
import { FileError } from './source/file-error.js'
import type { FileText } from './source/file-text.js'
import type { SourceFile } from './source/source-file.js'
import type { Survey } from './source/survey.js'

const MOST_FIELDS_NAMED = 30

/** What a first reading of a whole file shows. It writes nothing, so a file that cannot be read changes nothing. */
export class Analysis {
  guessed: Properties = {}
  private spelling!: Spelling
  private points: readonly AddedPoint[] = []
  private readonly notesByField = new Map<string, string>()

  private constructor(
    readonly file: SourceFile,
    readonly reader: RecordReader,
    private readonly text: FileText | undefined,
    private readonly options: ImportOptions,
  ) {}

  static async of(file: SourceFile, found: Survey, options: ImportOptions): Promise<Analysis> {
    const { reader, text } = await openReader(file, found, options)
    const analysis = new Analysis(file, reader, text, options)
    await analysis.profile()
    analysis.guess()
    return analysis
  }

  /** What is wrong with a record before its values are looked at. */
  faultOf(record: SourceRecord): Problem | undefined {
    if (!this.text?.mayBeDamaged || !record.text.includes('\ufffd')) return record.problem
    const word = /[\p{L}\ufffd]{0,20}\ufffd\p{L}{0,20}/u.exec(record.text)?.[0]
    return { reason: `"${word}" has bytes that are not ${this.text.encoding}. Type it again, or give --encoding` }
  }

  /** How to write the records into an index with these fields. Throws if that needs a choice from the user. */
  preparerFor(properties: Properties) {
    const { file, spelling } = this
    const plan: Plan = {
      idField: this.options.id,
      typeOf: ({ path }) => mappingAt(properties, path)?.type,
      // A field that the index leaves unmapped still gets numbers as numbers.
      converterOf: (field) => {
        const parent = mappingAt(properties, field.path.replace(/\.(lat|lon)$/, ''))
        const isCoordinate = parent?.type === 'geo_point' && /\.(lat|lon)$/.test(field.path)
        const mapping = isCoordinate
          ? { type: 'double' }
          : (mappingAt(properties, field.path) ?? mappingAt(this.guessed, field.path))
        return mapping && converterFor(file.name, field, mapping, spelling)
      },
      points: this.pointsIn(properties).map(({ name, latitude, longitude }) => ({
        name,
        parts: [latitude, longitude].map((field) => ({ field, convert: numbers(file.name, field, spelling) })),
      })),
    }
    return this.reader.preparer(plan)
  }

  /** Notes on a guess are left out where the index has another type. */
  notesFor(properties: Properties, given: Properties): string[] {
    const isAsGuessed = (path: string): boolean =>
      !mappingAt(given, path) && mappingAt(properties, path)?.type === mappingAt(this.guessed, path)?.type
    return [
      ...(this.text?.notes ?? []),
      ...this.reader.notes(),
      ...[...this.notesByField].flatMap(([path, note]) => (isAsGuessed(path) ? [`${note}.`] : [])),
      ...this.pointsIn(properties).map(
        ({ name, latitude, longitude }) =>
          `"${name}" is added from "${latitude.path}" and "${longitude.path}", to search by distance.`,
      ),
    ]
  }

  /** The file's own fields, as the index has them. */
  fieldsIn(properties: Properties): Record<string, FieldMapping> {
    const paths = [...this.paths(), ...this.points.map(({ name }) => name)]
    const entries = paths.flatMap((path) => {
      const mapping = mappingAt(properties, path)
      return mapping && !mapping.properties ? [[path, mapping] as const] : []
    })
    return Object.fromEntries(entries)
  }

  paths(): string[] {
    return this.reader.fields.descendants().map(({ path }) => path)
  }

  noSuchField(name: string, purpose: string): FileError {
    const fields = this.paths().slice(0, MOST_FIELDS_NAMED).join(', ')
    return new FileError(this.file.name, undefined, `there is no field "${name}" ${purpose}. It has: ${fields}.`)
  }

  private pointsIn(properties: Properties): AddedPoint[] {
    return this.points.filter(({ name }) => mappingAt(properties, name)?.type === 'geo_point')
  }

  private async profile(): Promise<void> {
    const { file, reader, options } = this
    let firstFault: FileError | undefined
    let hasGoodRecord = false
    for await (const records of reader.records()) {
      options.signal?.throwIfAborted()
      for (const record of records) {
        const problem = this.faultOf(record) ?? reader.profile(record)
        if (!problem) hasGoodRecord = true
        else firstFault ??= new FileError(file.name, record.line, `${problem.reason}. No record could be read.`)
      }
      options.onProgress?.({ file: file.name, stage: 'reading', fraction: file.progress })
    }
    if (!hasGoodRecord) throw firstFault ?? new FileError(file.name, undefined, 'it has no records.')
    const headingFault = this.faultOf({ line: 0, text: reader.heading })
    if (headingFault) throw new FileError(file.name, undefined, `in the header, ${headingFault.reason}.`)
    const { id } = options
    if (id !== undefined && id !== '_id' && !this.paths().includes(id)) throw this.noSuchField(id, 'to take ids from')
  }

  private guess(): void {
    const { fields, delimiter } = this.reader
    const isVerbatim = this.reader.isVerbatim()
    this.spelling = new Spelling(fields, this.options, delimiter)
    const context = { spelling: this.spelling, isJson: delimiter === undefined, isVerbatim }
    const properties = guessProperties(fields, context, this.notesByField)
    const hasPoint = Object.values(properties).some(({ type }) => type === 'geo_point')
    const isReadable = ({ latitude, longitude }: AddedPoint) =>
      this.spelling.markOf(latitude) !== undefined && this.spelling.markOf(longitude) !== undefined
    this.points = isVerbatim || hasPoint ? [] : pointsToAdd(fields).filter(isReadable)
    this.guessed = {
      ...properties,
      ...Object.fromEntries(this.points.map(({ name }) => [name, { type: 'geo_point' }])),
    }
  }
}
