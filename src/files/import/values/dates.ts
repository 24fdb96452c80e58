export type DateOrder = 'dmy' | 'mdy'

const ISO = /^\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?(Z|[+-](0\d|1[0-7]):?[0-5]\d)?)?$/
const TIME =
  /(?:T|,? (?:at |um )?)(上午|下午)? ?(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT)?(?:([+-](?:0\d|1[0-7])):?([0-5]\d)?)?(?: UTC)?$/i
const YEAR_FIRST = /^(\d{4})(?:([-/]|\. ?)(\d\d?)\2(\d\d?)\.?|[年년] ?(\d\d?)[月월] ?(\d\d?)[日일])$/
/** With points or dashes, a short year is more often a version or a bank's code. */
const YEAR_LAST = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4})$|^(\d\d?)(\/)(\d\d?)\/(\d\d)$|^(\d\d)(\.)(\d\d)\.(\d\d)$/
const DAY_AND_NAME =
  /^(?:\p{L}+\.?,? )?(\d\d?)(?:st|nd|rd|th|er|\.)?[ /-]?(?:de )?(\p{L}{3,})\.?,?[ /-]?(?:de )?(\d{4}|\d\d)$/u
const NAME_AND_DAY = /^(?:\p{L}+,? )?(\p{L}{3,})\.?[ -](\d\d?)(?:st|nd|rd|th)?(?:, ?|[ -])(\d{4})$/u
const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'pl', 'ru']
/** As in Excel, `29` is 2029 and `30` is 1930. */
const FIRST_SHORT_YEAR = 1930
const DAY_MS = 86_400_000
/** Day 0 of a spreadsheet, for dates from March 1900 on. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30)

let monthsByName: Map<string, number> | undefined

export function isIsoDate(text: string): boolean {
  return ISO.test(text) && exists(Number(text.slice(0, 4)), Number(text.slice(5, 7)), Number(text.slice(8, 10)))
}

/** The date in ISO 8601. `order` matters only where both day and month are numbers that come before the year. */
export function readDate(text: string, order: DateOrder): string | undefined {
  if (isIsoDate(text)) return text
  const spaced = text.replace(/\s+/g, ' ')
  const time = TIME.exec(spaced)
  const parts = partsOf(time ? spaced.slice(0, time.index) : spaced, order)
  if (!parts) return undefined
  const [written, month, day] = parts.map(Number)
  const year = parts[0].length === 4 ? written : FIRST_SHORT_YEAR + ((written + 2000 - FIRST_SHORT_YEAR) % 100)
  const clock = time ? clockOf(time) : ''
  if (year < 1000 || !exists(year, month, day) || clock === undefined) return undefined
  return `${year}-${twoDigits(month)}-${twoDigits(day)}${clock}`
}

export function dependsOnOrder(text: string): boolean {
  return /^\d\d?[-/.] ?\d/.test(text)
}

/** A spreadsheet counts days, and the time is the fraction. */
export function dateOfSerial(serial: number, hasTime = !Number.isInteger(serial)): string {
  // Spreadsheets take 1900 for a leap year.
  const days = serial < 60 ? serial + 1 : serial
  const iso = new Date(SERIAL_EPOCH + Math.round(days * DAY_MS)).toISOString()
  return hasTime ? iso.replace(/(\.000)?Z$/, '') : iso.slice(0, 10)
}

function partsOf(text: string, order: DateOrder): [year: string, month: string, day: string] | undefined {
  const groupsOf = (pattern: RegExp) => pattern.exec(text)?.slice(1).filter(Boolean)
  const yearFirst = groupsOf(YEAR_FIRST)
  if (yearFirst) return [yearFirst[0], ...(yearFirst.slice(-2) as [string, string])]
  const [first, , second, year] = groupsOf(YEAR_LAST) ?? []
  if (year) return order === 'dmy' ? [year, second, first] : [year, first, second]
  const dayFirst = groupsOf(DAY_AND_NAME)
  if (dayFirst) return [dayFirst[2], monthNamed(dayFirst[1]), dayFirst[0]]
  const nameFirst = groupsOf(NAME_AND_DAY)
  return nameFirst && [nameFirst[2], monthNamed(nameFirst[0]), nameFirst[1]]
}

function clockOf([, halfInChinese, hours, minutes, seconds = '00', fraction, halfInLatin, utc, ...offset]: string[]) {
  const half = halfInChinese ?? halfInLatin
  if (Number(hours) > (half ? 12 : 23)) return undefined
  const hour = half ? (Number(hours) % 12) + (/p|下/i.test(half) ? 12 : 0) : Number(hours)
  const [offsetHours, offsetMinutes = '00'] = offset
  const namedZone = utc ? 'Z' : ''
  const zone = offsetHours ? `${offsetHours}:${offsetMinutes}` : namedZone
  return `T${twoDigits(hour)}:${minutes}:${seconds}${fraction ? `.${fraction}` : ''}${zone}`
}

/** "0" if there is no such month. */
function monthNamed(name: string): string {
  monthsByName ??= new Map([['sept', 9], ['mrz', 3], ...LANGUAGES.toReversed().flatMap(monthsIn)])
  return String(monthsByName.get(name.toLowerCase()) ?? 0)
}

function monthsIn(language: string): [string, number][] {
  return (['long', 'short'] as const).flatMap((month) => {
    const format = new Intl.DateTimeFormat(language, { day: 'numeric', month, timeZone: 'UTC' })
    return Array.from({ length: 12 }, (_, place): [string, number] => {
      const name = format.formatToParts(Date.UTC(2000, place)).find(({ type }) => type === 'month')?.value ?? ''
      return [name.toLowerCase().replace('.', ''), place + 1]
    })
  })
}

function exists(year: number, month: number, day: number): boolean {
  if (month < 1 || month > 12 || day < 1) return false
  return day <= 28 || day <= new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate()
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0')
}
