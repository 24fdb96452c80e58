import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { Random } from '../../support/random.js'
import { findDifference } from './compare.js'
import { drawSearch } from './searches.js'
import { type Answer, embeddedServer, type Server, type Step } from './server.js'
import { innerQueries, shrink } from './shrink.js'
import { World } from './world.js'

export const REQUESTS_PER_SEED = 100

/** Builds one seed's index on both sides and sends both its requests. Returns a report for each that differs. */
export async function compareSeed(seed: number, real: Server): Promise<string[]> {
  const world = new World(new Random(seed), `differential-${process.pid}-${seed}`)
  const { server: ours, close } = await embeddedServer()
  const differenceAt = (step: Step) => compareStep(step, real, ours)
  const reports: string[] = []
  try {
    for (const step of world.setUp()) {
      const difference = await differenceAt(step)
      if (difference) return [`seed ${seed}, set-up: ${step.method} ${step.path}\n  ${difference}`]
    }
    for (let count = 0; count < REQUESTS_PER_SEED; count++) {
      const step = drawSearch(world)
      const difference = await differenceAt(step)
      if (!difference) continue
      // A smaller request counts only if it differs in the same part of the answer, and so most likely for the same reason.
      const sameKind = async (body) => kindOf((await differenceAt({ ...step, body })) ?? '') === kindOf(difference)
      const body = await shrink(step.body, sameKind)
      const text = stringifyJson(body)
      if (dependsOnHashSeed(text, difference)) continue
      const mappings = world.fields
        .filter(({ name }) => text.includes(`"${name}`))
        .map(({ name, mapping }) => `${name} ${stringifyJson(mapping)}`)
      reports.push(`seed ${seed}: ${text}\n  ${await differenceAt({ ...step, body })}\n  ${mappings.join(', ')}`)
    }
    return reports
  } finally {
    await Promise.all([real({ method: 'DELETE', path: `/${world.index}` }), close()])
  }
}

async function compareStep(step: Step, real: Server, ours: Server): Promise<string | undefined> {
  const [realAnswer, ourAnswer] = await Promise.all([real(step), ours(step)])
  const difference = findDifference(realAnswer, ourAnswer)
  if (!difference || ourAnswer.status !== 400) return difference
  // Elasticsearch overlooks a faulty clause if it can tell that nothing will match, and of two it may report the other.
  const reason = ({ body }: Answer) => body.error?.root_cause[0].reason
  for (const query of innerQueries(step.body)) {
    const alone = { ...step, body: { query } }
    const oursAlone = await ours(alone)
    if (reason(oursAlone) === reason(ourAnswer) && !findDifference(await real(alone), oursAlone)) return undefined
  }
  return difference
}

/**
 * Where two fuzzy words reach one term, Lucene scores it with the rarity that either lent it, by the order of a hash
 * table whose seed changes at each start. A smallest request that still needs two words, and differs in scores, is that.
 */
function dependsOnHashSeed(smallest: string, difference: string): boolean {
  const hasTwoWords = /"query":"[^"]*\S[ |+-]+\S|"should":\[.*},{/.test(smallest)
  return /fuzz|~/.test(smallest) && hasTwoWords && /^hits\.(max_score|hits)/.test(difference)
}

function kindOf(difference: string): string {
  return /^(status: real \d+|error: real [^,]*|\w*)/.exec(difference)?.[0] ?? ''
}
