import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { Random } from '../../support/random.js'
import { aggregationModules } from './aggregation-modules.js'
import { aggregatedIndices } from './aggregations.js'
import { catalogue } from './catalogue.js'
import { alignSimilarities, findDifference } from './compare.js'
import { dependsOnHashSeed, isOverlookedFault, isOwnFailure } from './excuses.js'
import { highlightedAnalysis, highlightedProse } from './highlight-prose.js'
import { modules } from './modules.js'
import { reads } from './reads.js'
import type { Scenario } from './scenario.js'
import { converse, embeddedServer, type Server, type Step } from './server.js'
import { shrink } from './shrink.js'
import { suggestions } from './suggestions.js'
import { World } from './world.js'
import { writes } from './writes.js'

type Reference = 'elasticsearch' | 'opensearch'

interface Part {
  reference: Reference
  requests: number
  scenario(world: World, requests: number): Scenario
}

export const PARTS = {
  reads: { reference: 'elasticsearch', requests: 100, scenario: reads },
  writes: { reference: 'elasticsearch', requests: 25, scenario: writes },
  catalogue: { reference: 'elasticsearch', requests: 15, scenario: catalogue },
  modules: { reference: 'opensearch', requests: 25, scenario: modules },
  aggregatedIndices: { reference: 'elasticsearch', requests: 10, scenario: aggregatedIndices },
  aggregationModules: { reference: 'opensearch', requests: 15, scenario: aggregationModules },
  suggestions: { reference: 'elasticsearch', requests: 15, scenario: suggestions },
  highlightedProse: { reference: 'elasticsearch', requests: 10, scenario: highlightedProse },
  highlightedAnalysis: { reference: 'opensearch', requests: 10, scenario: highlightedAnalysis },
} satisfies Record<string, Part>

export const REQUESTS_PER_SEED = Object.values(PARTS).reduce((sum, { requests }) => sum + requests, 0)

/** Builds one seed's indices on both sides and sends both its requests. Returns a report for each that differs. */
export async function compareSeed(seed: number, real: Server, part: Part): Promise<string[]> {
  const world = new World(new Random(seed), `differential-${process.pid}-${seed}`)
  const scenario = part.scenario(world, part.requests)
  const { server: ours, close } = await embeddedServer()
  let realHasFailed = false
  const watched: Server = async (step) => {
    const answer = await real(step)
    realHasFailed ||= step.writes === true && isOwnFailure(step, answer)
    return answer
  }
  const differenceAt = (step: Step) => compareStep(step, watched, ours)
  const reports: string[] = []
  const report = ({ method, path, body, lines }: Step, difference: string | undefined) => {
    const request = `${method} ${decodeURIComponent(path)} ${stringifyJson(body ?? lines ?? '').slice(0, 3000)}`
    const mappings = Object.entries(scenario.mappings ?? {})
      .filter(([name, mapping]) => mapping && (request + difference).includes(name))
      .map(([name, mapping]) => `${name} ${stringifyJson(mapping)}`)
    reports.push(`seed ${seed}: ${request}\n  ${difference}\n  ${mappings.join(', ')}`)
    return reports
  }
  try {
    const drawn = world.random.list(part.requests, () => scenario.draw())
    for (const step of scenario.setUp) {
      const difference = await differenceAt({ ...step, writes: true })
      // This is not excused, or a server that fails at everything would agree with anything.
      if (realHasFailed) return report(step, 'the real server failed during the set-up')
      if (difference) return report(step, difference)
    }
    for (const step of drawn) {
      const difference = await differenceAt(step)
      if (realHasFailed) break
      if (!difference) continue
      // The two sides no longer hold the same.
      if (step.writes) return report(step, difference)
      // A smaller request counts only if it differs in the same part of the answer, and so most likely for the same reason.
      const sameKind = async (body) => kindOf((await differenceAt({ ...step, body })) ?? '') === kindOf(difference)
      const smallest = { ...step, body: await shrink(step.body, sameKind) }
      if (!(await dependsOnHashSeed(smallest, differenceAt))) report(smallest, await differenceAt(smallest))
    }
    return reports
  } finally {
    await Promise.all([removeAll(real, world, scenario), close()])
  }
}

async function removeAll(real: Server, { index }: World, { tearDown = [] }: Scenario): Promise<void> {
  await real({ method: 'DELETE', path: `/${index},${index}-*?expand_wildcards=all&ignore_unavailable=true` })
  for (const step of tearDown) await real(step)
}

async function compareStep(step: Step, real: Server, ours: Server): Promise<string | undefined> {
  const [realAnswer, ourAnswer] = await Promise.all([converse(real, step), converse(ours, step)])
  if (stringifyJson(step.body ?? '').includes('"query_vector"')) alignSimilarities(realAnswer, ourAnswer)
  const difference = findDifference(realAnswer, ourAnswer)
  if (!difference || ourAnswer.status !== 400 || step.writes) return difference
  return (await isOverlookedFault(step, { real, ours }, realAnswer, ourAnswer)) ? undefined : difference
}

function kindOf(difference: string): string {
  return /^(status: real \d+|error: real [^,]*|\w*)/.exec(difference)?.[0] ?? ''
}
