import { expect } from 'vitest'

/**
 * Holds a reply and its inferred type to one literal. The run shows that the literal is what the server sent, and
 * `test/types` compiles these files, which shows that the type allows the literal and has each of its keys.
 */
export function expectInferred<Reply>(actual: Reply, expected: NoInfer<Reply>) {
  expect(actual).toEqual(expected)
}

/** For values that differ from server to server. They keep a type, which Vitest's own matchers lack. */
export const someNumber: number = expect.any(Number)
export const someString: string = expect.any(String)
export const near = (value: number): number => expect.closeTo(value, 3)

/** The `hits` of a reply that found one document. */
export function onlyHit<const Rest>(rest: Rest) {
  return {
    total: { value: 1, relation: 'eq' as const },
    max_score: someNumber,
    hits: [{ _index: someString, _id: someString, _score: someNumber, ...rest }],
  }
}
