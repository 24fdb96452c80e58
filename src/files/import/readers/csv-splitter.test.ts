import { parse } from 'csv-parse/sync'
import { expect, test } from 'vitest'
import { Random, seeds } from '../../../../test/support/random.js'
import { CsvSplitter } from './csv-splitter.js'

test.each(seeds(10))('rows are those of csv-parse, wherever the text is cut (seed %i)', (seed) => {
  const random = new Random(seed)
  const cell = () => {
    const text = random.list(random.below(5), () => random.pick([...'ab茶,;"\n\r ', '\r\n'])).join('')
    return /[,"\r\n ]/.test(text) || random.chance(0.2) ? `"${text.replaceAll('"', '""')}"` : text
  }
  const lines = random.list(200, () => random.list(3, cell).join(',') + random.pick(['\n', '\r\n', '\r']))
  const text = lines.join('')
  const splitter = new CsvSplitter(',')
  const rows = []
  for (let start = 0, length = 0; start < text.length; start += length) {
    length = random.between(1, 40)
    rows.push(...splitter.push(text.slice(start, start + length)))
  }
  rows.push(...splitter.push('', true))
  expect(rows.map(({ cells }) => cells)).toEqual(parse(text, { record_delimiter: ['\r\n', '\n', '\r'] }))
  expect(rows.at(-1).line).toBe(
    lines
      .slice(0, -1)
      .join('')
      .split(/\r\n|\r|\n/).length,
  )
})
