import { setTimeout } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { contentsOf, Ledger, writeSome } from '../reliability/ledger.js'
import { callerOf, sendOverHttp, temporaryFolder } from '../support/api.js'
import { startCommand, startServe } from '../support/command.js'
import { Random } from '../support/random.js'

const ROUNDS = 200
const CHORES = ['_refresh', '_flush', '_forcemerge?max_num_segments=1']

test(`${ROUNDS} kills under load lose no acknowledged write, and bring back no deleted document`, async () => {
  const [folder, ledger, random] = [temporaryFolder(), new Ledger(), new Random(1)]
  let acknowledged = 0
  for (let round = 0; round <= ROUNDS; round++) {
    const { url, stop } = await startServe([], folder)
    const call = callerOf({ handle: (request) => sendOverHttp(url, request) })
    try {
      if (round === 0) await ledger.record([['notes', true]], async () => (await call('PUT /notes')).status === 200)
      ledger.verify(await contentsOf(call), `round ${round}`)
      const write = async (writer) => {
        for (;;) {
          const ids = new Set(random.list(random.pick([1, 5, 40]), () => `${writer}-${random.below(100)}`))
          if (await writeSome(call, ledger, 'notes', [...ids], () => random.chance(0.3))) acknowledged++
        }
      }
      const tidy = async () => {
        for (;;) await call(`POST /notes/${random.pick(CHORES)}`).then(() => setTimeout(random.below(40)))
      }
      const load = Promise.allSettled([write('a'), write('b'), write('c'), tidy()])
      await setTimeout(random.between(5, 150))
      await stop('SIGKILL')
      await load
    } finally {
      await stop('SIGKILL')
    }
  }
  expect(acknowledged).toBeGreaterThan(ROUNDS)
  expect(await startCommand(['check'], folder).ended).toMatchObject({ code: 0, stderr: '' })
}, 900_000)
