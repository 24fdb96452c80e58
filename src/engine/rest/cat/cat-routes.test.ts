import { expect, test } from 'vitest'
import { openEngine } from '../../../../test/support/api.js'

test('/_cat lists the path of each table, whatever methods it takes', async () => {
  const { engine } = await openEngine()
  const lines = String((await engine.handle({ method: 'GET', path: '/_cat' })).body)
    .trimEnd()
    .split('\n')
  expect(lines).toContain('/_cat/count')
  expect(lines.filter((line) => !line.startsWith('/_cat/'))).toEqual([])
})
