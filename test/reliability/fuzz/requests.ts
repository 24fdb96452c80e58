import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { routes } from '../../../src/engine/rest/routes.js'
import type { RecordedRequest } from '../../conformance/cases.js'
import type { Random } from '../../support/random.js'
import { REQUESTS, STORIES, VOCABULARY } from './corpus.js'
import { EDGE_NUMBERS, EDGE_WORDS, mutateJson, mutateText, repeatedly } from './mutate.js'
import { type Fuzzer, withEngine } from './trial.js'

const PARAMETERS = REQUESTS.flatMap(({ path }) => [...new URLSearchParams(path.split('?')[1])])
const DEFINES = /^\/[^/]+$|_mapping|_template/
const WRITES = /_doc|_create|_update\/|_bulk/

/** Plays a recorded case, with mutants of each step before the step itself. Then it calls routes of any kind. */
export const fuzzRequests: Fuzzer = (random, trial) =>
  withEngine(trial, async (send) => {
    const { setup, steps } = random.pick(STORIES)
    for (const request of setup) await send(request)
    for (const step of steps) {
      for (let count = 0; count < 150 / steps.length; count++)
        await send(repeatedly(random, step, (request) => mutateRequest(random, request)))
      await send(step)
    }
    const index = /cf-[\w-]+/.exec([...setup, ...steps][0].path)?.[0] ?? 'cf-none'
    for (let count = 0; count < 30; count++) await send(drawCall(random, index))
  })

/** Plays a case whose mappings or documents are mutants, so that what was accepted is then indexed, merged and read. */
export const fuzzDocuments: Fuzzer = async (random, trial) => {
  const { setup, steps } = random.pick(STORIES)
  for (let count = 0; count < 6; count++) {
    await withEngine(trial, async (send) => {
      for (const request of [...setup, ...steps.slice(0, 20)]) {
        const attempts = DEFINES.test(request.path) ? 8 : WRITES.test(request.path) ? 4 : 0
        for (let attempt = 0; attempt < attempts && (request.body ?? request.lines); attempt++)
          await send(repeatedly(random, request, (each) => mutateBody(random, each)))
        await send(request)
      }
      for (const path of ['/_refresh', '/_forcemerge?max_num_segments=1']) await send({ method: 'POST', path })
      await send({
        method: 'POST',
        path: '/_search?q=1+a*',
        body: { fields: ['*'], highlight: { fields: { '*': {} } } },
      })
      await send({ method: 'POST', path: '/_search', body: { fields: ['*'], size: 100 } })
      for (const path of ['/_all', '/_field_caps?fields=*']) await send({ method: 'GET', path })
    })
  }
}

function mutateRequest(random: Random, request: RecordedRequest): RecordedRequest {
  const content = request.body ?? request.lines ?? request.text
  if (content !== undefined && random.chance(0.9)) return mutateBody(random, request)
  if (random.chance(0.5)) return { ...request, path: mutateText(random, request.path) }
  const [name] = random.pick(PARAMETERS)
  return { ...request, path: `${request.path}${request.path.includes('?') ? '&' : '?'}${drawParameter(random, name)}` }
}

function mutateBody(random: Random, request: RecordedRequest): RecordedRequest {
  const { body, lines, text } = request
  if (text !== undefined) return { ...request, text: mutateText(random, text) }
  if (lines) {
    const share = 3 / lines.length
    return {
      ...request,
      lines: lines.map((line) => (random.chance(share) ? mutateJson(random, line, VOCABULARY) : line)),
    }
  }
  if (random.chance(0.04)) return { ...request, text: mutateText(random, stringifyJson(body ?? {})) }
  return { ...request, body: mutateJson(random, body ?? {}, VOCABULARY) }
}

function drawParameter(random: Random, name: string): string {
  const [, seen = 'true'] = random.pick(PARAMETERS.filter(([other]) => other === name)) ?? []
  const value = random.pick([seen, seen, mutateText(random, seen), random.pick(EDGE_NUMBERS), random.pick(EDGE_WORDS)])
  return new URLSearchParams([[name, value]]).toString()
}

/** From the table of routes, so that one which no case has recorded is reached too. */
function drawCall(random: Random, index: string): RecordedRequest {
  const { paths, parameters = [], body: takesBody } = random.pick(routes)
  const [methods, pattern] = random.pick(paths).split(' ')
  const path = pattern.replace(/\{(\w+)\}/g, (_, name) =>
    name === 'index' && random.chance(0.9) ? index : random.pick(['1', '*', index, random.pick(EDGE_WORDS)]),
  )
  const query = parameters
    .filter(() => random.chance(2 / (parameters.length + 2)))
    .map((name) => drawParameter(random, name))
  const action = /_\w+/.exec(pattern)?.[0] ?? ''
  const { body, lines } = (takesBody && random.pick(REQUESTS.filter((request) => request.path.includes(action)))) || {}
  return { method: random.pick(methods.split(',')), path: `${path}?${query.join('&')}`, body, lines }
}
