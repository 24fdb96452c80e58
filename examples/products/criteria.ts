import { z } from 'zod'
import { line, wholeNumber } from '../plumbing/input.js'

/** The sort values of a page's last hit: its score or price, and its id. */
const position = z.tuple([z.number().min(0).max(1e9), z.string()])

export function toCursor(sortValues: readonly unknown[]): string {
  return Buffer.from(JSON.stringify(sortValues)).toString('base64url')
}

const cursor = z.string().transform((text, context) => {
  try {
    return position.parse(JSON.parse(Buffer.from(text, 'base64url').toString()))
  } catch {
    context.addIssue('must be the "next" of an earlier reply')
    return z.NEVER
  }
})

const price = z
  .string()
  .regex(/^\d{0,9}\.?\d{1,9}$/, 'must be an amount such as 19.99')
  .transform(Number)

/** What a shopper asks for, as it stands in the query string. */
export const criteria = z.object({
  q: line(100).optional(),
  category: line(100).optional(),
  min_price: price.optional(),
  max_price: price.optional(),
  sort: z.enum(['relevance', 'price_asc', 'price_desc'], 'must be relevance, price_asc or price_desc').optional(),
  size: wholeNumber(1, 100).optional(),
  cursor: cursor.optional(),
})

export type Criteria = z.infer<typeof criteria>
