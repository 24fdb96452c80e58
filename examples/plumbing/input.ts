import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { z } from 'zod'
import type { NodeEnv } from './server.js'

const LARGEST_JSON = 16_000

/** One trimmed line. Its length is in code points, as databases count, and "é" is stored one way however it is typed. */
export function line(longest: number) {
  return z
    .string({ error: ({ input }) => (input === undefined ? 'is missing' : 'must be text') })
    .trim()
    .normalize('NFC')
    .refine((text) => text !== '' && [...text].length <= longest, `must be 1 to ${longest} characters`)
    .refine((text) => !/[\p{Control}\p{Surrogate}]/u.test(text), 'must not hold control characters')
}

/** A JSON number, or its digits, as a query string has them. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER) {
  const message = `must be a whole number from ${least} to ${most}`
  return z.preprocess(
    (value) => (typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value),
    z.int(message).min(least, message).max(most, message),
  )
}

export function badRequest(message: string): HTTPException {
  return new HTTPException(400, { message })
}

/** The value with its type, or a 400 that names the first field at fault. */
export function check<Value>(schema: z.ZodType<Value>, value: unknown, place = ''): Value {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  const [issue] = result.error.issues
  throw badRequest([place, issue?.path.join('.'), issue?.message].filter(Boolean).join(' '))
}

/** The fields of the query string and of a JSON body, which wins. */
export async function readInput<Value>(context: Context<NodeEnv>, schema: z.ZodType<Value>): Promise<Value> {
  const body = await readBody(context, LARGEST_JSON)
  return check(schema, { ...context.req.query(), ...(body.length > 0 && parseObject(body)) })
}

/** Reads Node's own request, because a fetch `Request` drops the body of a GET. */
export async function readBody(context: Context<NodeEnv>, largest: number): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of context.env.incoming) {
    size += chunk.length
    if (size <= largest) chunks.push(chunk)
  }
  if (size > largest) throw new HTTPException(413, { message: `the body must be at most ${largest} bytes` })
  return Buffer.concat(chunks)
}

function parseObject(body: Buffer): object {
  try {
    return z.looseObject({}).parse(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body)))
  } catch {
    throw badRequest('the body must be a JSON object, in UTF-8')
  }
}
