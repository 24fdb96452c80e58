// Writes embeddings.json from products.csv. The model's runtime is large, so it is installed outside the project:
//   npm install --prefix FOLDER @huggingface/transformers
//   node examples/products/embed.mjs FOLDER
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { parse } from 'csv-parse/sync'

const MODEL = 'Xenova/all-MiniLM-L6-v2'

const [folder] = process.argv.slice(2)
if (!folder) throw new Error('Name the folder in which @huggingface/transformers is installed.')
const { pipeline } = createRequire(resolve(folder, 'package.json'))('@huggingface/transformers')
const embed = await pipeline('feature-extraction', MODEL, { dtype: 'fp32' })

/** One signed byte for each dimension. Cosine similarity ignores a vector's length, so the scale need not be kept. */
function toBase64(vector) {
  const largest = Math.max(...vector.map(Math.abs))
  const bytes = Int8Array.from(vector, (value) => Math.round((127 * value) / largest))
  return Buffer.from(bytes.buffer).toString('base64')
}

const products = parse(readFileSync(join(import.meta.dirname, 'products.csv')), { columns: true, bom: true })
const vectors = {}
for (const { id, title, description } of products) {
  const { data } = await embed(`${title}. ${description}`, { pooling: 'mean', normalize: true })
  vectors[id] = toBase64(data)
}
writeFileSync(join(import.meta.dirname, 'embeddings.json'), `${JSON.stringify({ model: MODEL, vectors }, null, 2)}\n`)
