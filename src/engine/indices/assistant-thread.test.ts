import { expect, test, vi } from 'vitest'
import { Random } from '../../../test/support/random.js'
import { Analyzers } from '../analysis/registry.js'
import { BufferedField } from '../segment/buffered-field.js'
import { buildGraph } from '../segment/vector/graph-builder.js'
import { runAtOnce, runInSlices } from '../tasks/slices.js'
import { threadedAssistant } from './assistant-thread.js'

// The thread is declined on a machine with one core.
vi.mock('node:os', async (original) => ({ ...(await original()), availableParallelism: () => 2 }))

const DOCS = 12_000
const analyzers = new Analyzers({
  analyzer: { folded: { tokenizer: 'standard', filter: ['lowercase', 'asciifolding'] } },
})
const schemaOf = (analyzer) => ({
  name: 'text',
  analyzer,
  detail: 'positions',
  norms: true,
  ordinals: false,
  positionGap: 100,
})

function invert(schema, assistant) {
  const random = new Random(1)
  const words = ['Running', 'the', 'Café', '茶葉', ...random.list(3000, (number) => `word${number}`)]
  const field = new BufferedField(schema, assistant)
  for (let value = 0; value < 2 * DOCS; value++) {
    const text = Buffer.from(random.list(random.below(14), () => random.pickSkewed(words)).join(' '))
    field.add(value >> 1, text, 0, text.length)
  }
  field.seal(DOCS)
  return runInSlices(field.invert(DOCS))
}

const asText = (data) => JSON.stringify(data, (_key, value) => (ArrayBuffer.isView(value) ? value.join() : value))

function graphPlan(count) {
  const random = new Random(1)
  const vectors = Float32Array.from({ length: count * 8 }, () => random.fraction())
  return { vectors, stride: 8, similarity: 'l2_norm', options: { links: 8, searchWidth: 40 }, seed: undefined }
}

test.each(['english', 'folded'])('the thread inverts a field under [%s] as this one does', async (name) => {
  const analyzer = analyzers.get(name)
  const refusing = { recipe: analyzer.recipe, emitTerms: () => expect.unreachable('analyzed on the main thread') }
  const threaded = await invert(schemaOf(refusing), threadedAssistant())
  expect(asText(threaded) === asText(await invert(schemaOf(analyzer)))).toBe(true)
})

test('the thread builds the graph that this one does', async () => {
  const plan = graphPlan(1000)
  expect(asText(await threadedAssistant().buildGraph(plan)) === asText(runAtOnce(buildGraph(plan)))).toBe(true)
})

test('a graph is given up when the signal fires', async () => {
  const control = new AbortController()
  const building = threadedAssistant(control.signal).buildGraph(graphPlan(200_000))
  control.abort(new Error('closing'))
  await expect(building).rejects.toThrow('closing')
})

test('when the thread fails, there is a warning and nothing is lost', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockReturnValue()
  const analyzer = analyzers.get('standard')
  const fatal = { recipe: { name: 'standard', settings: '{' }, emitTerms: analyzer.emitTerms.bind(analyzer) }
  const inverted = await invert(schemaOf(fatal), threadedAssistant())
  expect(asText(inverted) === asText(await invert(schemaOf(analyzer)))).toBe(true)
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('without its own thread'), 'LimberWarning')
})
