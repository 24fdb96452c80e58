import { expect, test } from 'vitest'
import { Random } from '../../../../test/support/random.js'
import { DateFormat, DEFAULT_DATE_FORMAT } from './format.js'
import { readIsoDate } from './iso-bytes.js'
import { TimeZone } from './zone.js'

test.each([
  ['strict_date_optional_time', '2024', '2024-01-01T00:00:00.000Z'],
  ['strict_date_optional_time', '2024-03-05T07+01:00', '2024-03-05T06:00:00.000Z'],
  ['strict_date_optional_time', '2024-03-05T07:08:09,1239Z', '2024-03-05T07:08:09.123Z'],
  ['strict_date_optional_time', '2024-03-05T07:08:09Europe/Paris', '2024-03-05T06:08:09.000Z'],
  ['strict_date_optional_time', '2024-3-5', null],
  ['strict_date_optional_time', '2023-02-29', null],
  ['date_optional_time', '24-3-5T7:8', '0024-03-05T07:08:00.000Z'],
  ['epoch_second', '-1.5', '1969-12-31T23:59:58.500Z'],
  ['epoch_second', '1e3', null],
  ['epoch_millis', '-1.5', '1969-12-31T23:59:59.998Z'],
  ['basic_date', '20240305', '2024-03-05T00:00:00.000Z'],
  ['week_date', '2020-W53-7', '2021-01-03T00:00:00.000Z'],
  ['week_date', '2021-W53-1', null],
  ['ordinal_date', '2024-366', '2024-12-31T00:00:00.000Z'],
  ['yyyyMMddHHmmssSSS', '20240305070809120', '2024-03-05T07:08:09.120Z'],
  ['YYYY-ww', '2024-10', '2024-03-03T00:00:00.000Z'],
  ['yy-M-d', '99-1-2', '2099-01-02T00:00:00.000Z'],
  ['yyyy-MM-dd hh:mm', '2024-03-05 07:08', '2024-03-05T00:00:00.000Z'],
  ['MMM d, yyyy h:mm a', 'Mar 5, 2024 12:08 AM', '2024-03-05T00:08:00.000Z'],
  ['MMM d, yyyy h:mm a', 'mar 5, 2024 1:08 AM', null],
  ['EEE, dd MMM yyyy HH:mm:ss z', 'Tue, 05 Mar 2024 07:08:09 EST', '2024-03-05T12:08:09.000Z'],
  ['EEE, dd MMM yyyy HH:mm:ss z', 'Mon, 05 Mar 2024 07:08:09 GMT', '2024-03-05T07:08:09.000Z'],
  ["yyyy-MM-dd['T'HH:mm][XXX]", '2024-03-05+02:00', '2024-03-04T22:00:00.000Z'],
])('%s reads %s as Elasticsearch does', (pattern, text, expected) => {
  expect(DateFormat.of(pattern).tryParse(text)).toBe(expected === null ? undefined : Date.parse(expected))
})

test.each([
  ['date_optional_time', 'Asia/Kolkata', '2024-01-01T05:30:00.000+05:30'],
  ['basic_week_date', 'Z', '2024W011'],
  ['epoch_second', 'Z', '1704067200'],
  ['YYYY-ww-e', 'Z', '2024-01-2'],
  ["EEEE d MMMM yy G, QQQ 'o''clock' k a Z", '-03:00', "Sunday 31 December 23 AD, Q4 o'clock 21 PM -0300"],
])('%s prints in %s as Elasticsearch does', (pattern, zone, expected) => {
  expect(DateFormat.of(pattern).print(Date.UTC(2024, 0, 1), TimeZone.of(zone))).toBe(expected)
})

test('rounding up fills in the time, and not the day', () => {
  expect(DateFormat.of(DEFAULT_DATE_FORMAT).parse('2024-02', { roundUp: true })).toBe(
    Date.parse('2024-02-01T23:59:59.999Z'),
  )
})

test.each(['yyyy-bb', 'yyyy||', "yyyy'", 'yyyy]', 'ddd'])('refuses the pattern %s', (pattern) => {
  expect(() => DateFormat.of(pattern)).toThrow(expect.objectContaining({ type: 'illegal_argument_exception' }))
})

test('the calendar agrees with Date, and the byte path with the full parser', () => {
  const random = new Random(1)
  const format = DateFormat.of(DEFAULT_DATE_FORMAT)
  for (let round = 0; round < 5000; round++) {
    const millis = random.between(Date.parse('0000-01-01'), Date.parse('9999-12-31'))
    const iso = new Date(millis).toISOString()
    expect(format.print(millis)).toBe(iso)
    expect(readIsoDate(Buffer.from(iso), 0, iso.length)).toBe(millis)

    const characters = [...(iso.slice(0, random.pick([10, 19, 21, 23])) + random.pick(['', 'Z', '-03:30', '4567Z']))]
    if (random.chance(0.5)) characters[random.below(characters.length)] = random.pick([...'0369:-T.+ '])
    const text = characters.join('')
    expect([Number.NaN, format.tryParse(text)]).toContainEqual(readIsoDate(Buffer.from(`${text}00`), 0, text.length))
  }
})
