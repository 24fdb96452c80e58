import { expect, test } from 'vitest'
import { Snapshot } from './snapshot.js'

test('a snapshot keeps what it derives, but not for any number of keys', () => {
  const snapshot = new Snapshot([])
  snapshot.derive('first', () => 'kept')
  expect(snapshot.derive('first', () => 'again')).toBe('kept')

  for (let key = 0; key < 10_000; key++) snapshot.derive(`labels.${key}`, () => key)
  expect(snapshot.derive('labels.9999', () => 'again')).toBe(9999)
  expect(snapshot.derive('first', () => 'again')).toBe('again')
})
