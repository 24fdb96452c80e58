import { expect, test } from 'vitest'
import { MINUTE } from './calendar.js'
import { calendarRounding, fixedRounding } from './rounding.js'
import { TimeZone } from './zone.js'

test.each([
  ['hour', 'Europe/Berlin', ['2024-10-27T00:00Z', '2024-10-27T01:00Z', '2024-10-27T02:00Z']],
  ['hour', 'Australia/Lord_Howe', ['2024-10-05T14:30Z', '2024-10-05T16:00Z', '2024-10-05T17:00Z']],
  ['day', 'America/Sao_Paulo', ['2017-10-14T03:00Z', '2017-10-15T03:00Z', '2017-10-16T02:00Z']],
  ['day', 'Pacific/Apia', ['2011-12-29T10:00Z', '2011-12-30T10:00Z', '2011-12-31T10:00Z']],
  ['quarter', 'Asia/Kolkata', ['1969-09-30T18:30Z', '1969-12-31T18:30Z', '1970-03-31T18:30Z']],
  [120, 'Europe/Berlin', ['2024-03-30T23:00Z', '2024-03-31T01:00Z', '2024-03-31T02:00Z']],
])("buckets of %s in %s are Elasticsearch's", (unit, id, texts) => {
  const zone = TimeZone.of(id)
  const rounding = typeof unit === 'string' ? calendarRounding(unit, zone) : fixedRounding(unit * MINUTE, zone)
  const keys = texts.map((text) => Date.parse(text))
  expect(keys.map((key) => rounding.round(key))).toEqual(keys)
  expect(keys.slice(0, -1).map((key) => rounding.next(key))).toEqual(keys.slice(1))
  expect(keys.slice(1).map((key) => rounding.round(key - 1))).toEqual(keys.slice(0, -1))
})
