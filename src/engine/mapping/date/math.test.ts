import { expect, test } from 'vitest'
import { DateFormat, DEFAULT_DATE_FORMAT } from './format.js'
import { parseDateMath } from './math.js'
import { TimeZone } from './zone.js'

const options = { format: DateFormat.of(DEFAULT_DATE_FORMAT), now: Date.parse('2024-02-10T10:00Z') }

test.each([
  ['2024-01-31||+1M', 'Z', '2024-02-29T00:00:00.000Z'],
  ['2024-03-10||/w', 'Z', '2024-03-04T00:00:00.000Z'],
  ['2024-03-30T12:00||+1d', 'Europe/Berlin', '2024-03-31T10:00:00.000Z'],
  ['2024-03-30T12:00||+24h', 'Europe/Berlin', '2024-03-31T11:00:00.000Z'],
  ['2024-03-31T02:30', 'Europe/Berlin', '2024-03-31T01:30:00.000Z'],
  ['2024-10-27T01:30Z||/h', 'Europe/Berlin', '2024-10-27T01:00:00.000Z'],
  ['2017-10-15T12:00||/d', 'America/Sao_Paulo', '2017-10-15T03:00:00.000Z'],
  ['2524-07-01', 'America/New_York', '2524-07-01T04:00:00.000Z'],
])('%s in %s is what Elasticsearch makes of it', (text, zone, expected) => {
  expect(parseDateMath(text, { ...options, zone: TimeZone.of(zone) })).toBe(Date.parse(expected))
})

test('rounding up gives the last millisecond of the unit', () => {
  expect(parseDateMath('now/M', { ...options, roundUp: true })).toBe(Date.parse('2024-02-29T23:59:59.999Z'))
})

test.each(['now-1x', 'now+', 'now*2d', 'now/2d', '||+1d', 'soon', 'now+2000000000y'])('refuses %s', (text) => {
  expect(() => parseDateMath(text, options)).toThrow(expect.objectContaining({ type: 'parse_exception' }))
})
