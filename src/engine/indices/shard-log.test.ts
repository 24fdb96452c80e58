import { expect, test } from 'vitest'
import { IdKey } from '../segment/document-table.js'
import { LogEntryWriter, readLogEntry } from './shard-log.js'

test('an entry of an unknown kind is refused, and not taken for a deletion', () => {
  const writer = new LogEntryWriter()
  writer.delete(new IdKey().set('1'), 7, 2)
  const entry = writer.output.view()
  expect(readLogEntry(entry)).toEqual({ kind: 'delete', id: '1', seqNo: 7, version: 2 })
  entry[0] = 4
  expect(() => readLogEntry(entry)).toThrow('unknown kind [4]')
})
