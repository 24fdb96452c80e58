// The process in which one fuzzer runs. It notes each input in a file first, so that a hang or a crash can be laid to it.
import { openSync, writeSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { Random } from '../../support/random.js'
import { fuzzDates, fuzzPainless, fuzzPatterns, fuzzQueryStrings } from './languages.js'
import { fuzzDocuments, fuzzRequests } from './requests.js'
import { fuzzStoredFiles } from './stored-files.js'
import type { Fuzzer, Trial } from './trial.js'

const FUZZERS: Record<string, Fuzzer> = {
  requests: fuzzRequests,
  documents: fuzzDocuments,
  'query strings': fuzzQueryStrings,
  painless: fuzzPainless,
  dates: fuzzDates,
  patterns: fuzzPatterns,
  'stored files': fuzzStoredFiles,
}

/** Processor time, which a busy machine does not stretch. */
const MAX_CPU_SECONDS = 5
const MAX_RESIDENT_MB = 1024

const { name, seed, firstRound, rounds, endsAt, notePath } = JSON.parse(process.argv[2])
const note = openSync(notePath, 'w')
const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6
let [round, inputs] = [firstRound, 0]

const trial: Trial = async (whole, attempt) => {
  const input = whole
    .replace(/(.{1,12}?)\1{20,}/gs, (run, piece) => `«${piece}»×${run.length / piece.length}`)
    .slice(0, 1500)
  const before = cpuSeconds()
  writeSync(note, `${JSON.stringify({ round, inputs: ++inputs, cpuSeconds: before, input })}\n`, 0)
  let fault = await attempt().catch((error) => `thrown: ${error.stack}`)
  if (cpuSeconds() - before > MAX_CPU_SECONDS) fault ??= `slow: ${Math.round(cpuSeconds() - before)} s`
  if (process.resourceUsage().maxRSS > MAX_RESIDENT_MB * 1024) throw new Error(`over ${MAX_RESIDENT_MB} MB resident`)
  if (fault) writeSync(1, `${JSON.stringify({ round, fault: fault.slice(0, 600), input })}\n`)
}

for (; round < rounds && Date.now() < endsAt; round++) {
  await FUZZERS[name](new Random(Math.imul(seed, 1_000_003) + round), trial)
  await setImmediate()
}
