import { availableParallelism } from 'node:os'
import { expect, test, vi } from 'vitest'
import { Poller } from './poller.js'

test('it polls only after a request that came at once, and only for a moment', () => {
  let now = 0
  const turns = []
  vi.spyOn(performance, 'now').mockImplementation(() => now)
  vi.spyOn(globalThis, 'setImmediate').mockImplementation((turn) => turns.push(turn))
  const poller = new Poller()
  const serveAfter = (milliseconds) => {
    now += milliseconds
    poller.noteRequest()
    poller.noteReply()
    return turns.length
  }
  const polls = availableParallelism() > 1 ? 1 : 0
  expect([0, 5, 0.2, 0.2].map(serveAfter)).toEqual([0, 0, polls, polls])
  now += 2
  turns.pop()?.()
  expect([turns.length, serveAfter(0)]).toEqual([0, 0])
  vi.restoreAllMocks()
})
