import { hash } from 'node:crypto'
import { basename } from 'node:path'
import type { Client } from '../../client/client.js'
import { checkOptionNames } from '../../client/known-options.js'
import { LimberError, UsageError } from '../../protocol/errors.js'
import { Analysis } from './analysis.js'
import { checkChoices, IMPORT_OPTIONS } from './check-options.js'
import { ImportTarget } from './import-target.js'
import type { ImportOptions, ImportResult } from './import-types.js'
import { load } from './load.js'
import { givenMapping } from './mapping/given-mapping.js'
import { merged, type Properties, wider } from './mapping/properties.js'
import { rejectsPathFor } from './rejects-file.js'
import { SourceFile } from './source/source-file.js'
import { survey } from './source/survey.js'

interface BatchOptions extends ImportOptions {
  /** If given, a file that was loaded whole before, with the same options, is told to this and not loaded. */
  readonly onUnchanged?: (file: string, index: string, documents: number) => void
}

/** A file that has had its first reading. */
interface Job {
  readonly analysis: Analysis
  readonly fingerprint: string
  readonly rejects: string | undefined
}

export async function importFile(
  client: Client,
  input: string | AsyncIterable<Uint8Array | string>,
  options: ImportOptions = {},
): Promise<ImportResult> {
  checkOptionNames('importFile', IMPORT_OPTIONS, options)
  const { signal } = options
  const file = await (typeof input === 'string'
    ? SourceFile.open(input, signal)
    : SourceFile.keep('input', input, signal))
  try {
    const results: ImportResult[] = []
    for await (const batch of importFiles(client, [file], options)) results.push(...batch)
    return results[0]
  } finally {
    await file.close()
  }
}

/** Yields the results of each index in turn. The files of one index share one guess, and one swap. */
export async function* importFiles(
  client: Client,
  files: readonly SourceFile[],
  options: BatchOptions,
): AsyncGenerator<ImportResult[]> {
  checkChoices(options)
  const given = givenMapping(options.mapping, options.types)
  const indices = files.map((file) => options.index ?? indexNameFor(file, options))
  for (const index of new Set(indices)) {
    const target = await ImportTarget.open(client, index, given, options.replace ?? false)
    const own = files.filter((_, place) => indices[place] === index)
    const jobs = await jobsFor(target, own, files, options)
    if (jobs.length > 0) yield await importInto(client, target, jobs, given.mappings.properties, options)
  }
}

async function jobsFor(
  target: ImportTarget,
  files: readonly SourceFile[],
  all: readonly SourceFile[],
  options: BatchOptions,
): Promise<Job[]> {
  const surveyed = []
  for (const file of files) {
    const found = await survey(file, options.signal)
    const fingerprint = fingerprintOf(found.digest, options)
    surveyed.push({ file, found, fingerprint, isLoaded: target.hasLoaded(basename(file.name), fingerprint) })
  }
  const documents = options.onUnchanged ? await target.countBefore() : 0
  // A replacement is made of all its files.
  const maySkip = documents > 0 && (!options.replace || surveyed.every(({ isLoaded }) => isLoaded))
  const jobs: Job[] = []
  for (const { file, found, fingerprint, isLoaded } of surveyed) {
    const rejects = options.rejects && rejectsPathFor(options.rejects, file, all)
    if (maySkip && isLoaded) options.onUnchanged?.(file.name, target.name, documents)
    else jobs.push({ analysis: await Analysis.of(file, found, options), fingerprint, rejects })
  }
  const unknown = Object.keys(options.types ?? {}).find(
    (path) => !jobs.some(({ analysis }) => analysis.paths().includes(path) || Object.hasOwn(analysis.guessed, path)),
  )
  // With files for several indices, a type may be meant for another.
  if (unknown !== undefined && jobs.length === all.length) throw jobs[0].analysis.noSuchField(unknown, 'to give a type')
  return jobs
}

async function importInto(
  client: Client,
  target: ImportTarget,
  jobs: readonly Job[],
  given: Properties,
  options: ImportOptions,
): Promise<ImportResult[]> {
  const { dryRun, replace } = options
  const guessed = jobs.reduce<Properties>((all, { analysis }) => merged(all, analysis.guessed, wider), {})
  const foreseen = target.foresee(guessed)
  // What is ambiguous is refused here, before anything is written.
  for (const { analysis } of jobs) analysis.preparerFor(foreseen)
  const properties = dryRun ? foreseen : await target.prepare(guessed)

  const results: ImportResult[] = []
  try {
    let documents = await (dryRun ? target.countBefore() : target.settle())
    for (const { analysis, fingerprint, rejects } of jobs) {
      const { file, reader } = analysis
      if (!dryRun) await target.record(basename(file.name), undefined)
      const loaded = await load(client, { index: target.index, properties }, analysis, { ...options, rejects })
      const before = documents
      if (!dryRun) documents = await target.settle()
      if (!dryRun && loaded.rejected === 0) await target.record(basename(file.name), fingerprint)
      results.push({
        file: file.name,
        index: target.name,
        format: `${reader.description}${file.isGzipped ? ', gzipped' : ''}`,
        ...loaded,
        replaced: dryRun ? 0 : Math.max(0, before + loaded.indexed - loaded.repeatedIds - documents),
        documents,
        fields: analysis.fieldsIn(properties),
        notes: [...analysis.notesFor(properties, given), ...loaded.notes],
      })
    }
    if (replace && !dryRun) checkFitToReplace(results, options)
  } catch (error) {
    if (replace && !dryRun) await target.delete()
    throw error
  }
  // If this fails, only its reply may have been lost. The new index is then the only copy, so it is left alone.
  if (replace && !dryRun) await target.swapIn()
  return results
}

function checkFitToReplace(results: readonly ImportResult[], { rejects, signal }: ImportOptions): void {
  signal?.throwIfAborted()
  const failed = results.find(({ rejected, indexed }) => rejected > 0 && (rejects === undefined || indexed === 0))
  if (!failed) return
  const { file, index, read, rejected, rejections } = failed
  const remedy = rejects === undefined ? ', or give --rejects FILE to go on without them' : ''
  throw new LimberError(
    `"${index}" is left as it was: ${rejected} of the ${read} records of ${file} were rejected, the first on line ${rejections[0].line} (${rejections[0].reason}). Fix them${remedy}.`,
  )
}

function indexNameFor({ name, path }: SourceFile, { dryRun }: ImportOptions): string {
  if (path === undefined && !dryRun) throw new UsageError(`${name} has no name for the index to take. Give --index.`)
  const stem = basename(name)
    .replace(/(?<=.)(\.[^.]+)?(\.gz)?$/i, '')
    .normalize()
    .toLowerCase()
  return stem.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-').replace(/^[-_.]+|-+$/g, '') || 'data'
}

/** Of the bytes, and of every option that changes the documents. */
function fingerprintOf(digest: string, options: ImportOptions): string {
  const { id, types, mapping, format, encoding, delimiter, header, sheet, dateOrder, decimal } = options
  const reading = JSON.stringify({ id, types, mapping, format, encoding, delimiter, header, sheet, dateOrder, decimal })
  return hash('sha256', digest + reading, 'base64url')
}
