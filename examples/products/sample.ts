import { readFile } from 'node:fs/promises'
import { parse } from 'csv-parse/sync'
import { z } from 'zod'
import type { Product } from './indices.js'

const row = z.object({
  id: z.string(),
  title: z.string(),
  description: z.string(),
  category: z.string(),
  price: z.coerce.number().nonnegative(),
  stock: z.coerce.number().int().nonnegative(),
})

export async function readSample(): Promise<(Product & { stock: number })[]> {
  const read = (name: string) => readFile(new URL(name, import.meta.url), 'utf8')
  const rows = z.array(row).parse(parse(await read('products.csv'), { columns: true, bom: true }))
  const vectors: Record<string, string> = JSON.parse(await read('embeddings.json')).vectors
  return rows.map((product) => {
    const base64 = vectors[product.id]
    if (!base64) throw new Error(`embeddings.json has no vector for "${product.id}". Run embed.mjs to make it.`)
    return { ...product, embedding: [...new Int8Array(Buffer.from(base64, 'base64'))] }
  })
}
