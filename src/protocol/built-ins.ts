// `instanceof` fails for a value of another realm. Jest runs tests in one, while Node's own modules stay outside it.

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1)
}

/** The reason of an aborted signal is a `DOMException`, which has a tag of its own. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || ['Error', 'DOMException'].includes(tagOf(value))
}

export function isDate(value: unknown): value is Date {
  return tagOf(value) === 'Date'
}

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && tagOf(value) === 'Uint8Array'
}

/** Whatever `await` waits for, such as a query of Knex, which runs only then. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function'
}
