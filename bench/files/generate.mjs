import { closeSync, openSync, writeFileSync } from 'node:fs'
import { wordnetDocuments } from '../../scripts/wordnet.mjs'

const FIRST_DAY = Date.UTC(2020, 0)
let entries

/** A catalogue's record, with WordNet's words for its text. */
function recordAt(place) {
  entries ??= wordnetDocuments()
  const { word, definition, part } = entries[place % entries.length]
  return {
    sku: `sku-${place}`,
    title: word,
    description: definition,
    category: part,
    price: ((place * 7919) % 100_000) / 100,
    stock: place % 500,
    added: new Date(FIRST_DAY + (place % 2000) * 86_400_000).toISOString().slice(0, 10),
  }
}

const cell = (value) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value)
const LINES = {
  csv: (record) => Object.values(record).map(cell).join(),
  ndjson: (record) => JSON.stringify(record),
  elasticdump: (record) => JSON.stringify({ _index: 'catalogue', _id: record.sku, _score: 1, _source: record }),
}

/** Writes records until either limit is reached, and returns how many. */
export function generate(path, format, { records = Number.POSITIVE_INFINITY, bytes = Number.POSITIVE_INFINITY }) {
  const file = openSync(path, 'w')
  if (format === 'csv') writeFileSync(file, `${Object.keys(recordAt(0)).join()}\n`)
  let count = 0
  for (let written = 0; count < records && written < bytes; ) {
    const lines = Array.from({ length: Math.min(1000, records - count) }, () => LINES[format](recordAt(count++)))
    const piece = Buffer.from(`${lines.join('\n')}\n`)
    writeFileSync(file, piece)
    written += piece.length
  }
  closeSync(file)
  return count
}
