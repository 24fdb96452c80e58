import type { World } from './world.js'

// The fields that the drawn scripts read.

export const TAGS = ['red', 'green', 'blue', 'light blue']

export const SCRIPTED_MAPPINGS = {
  count: { type: 'integer' },
  price: { type: 'double' },
  cents: { type: 'scaled_float', scaling_factor: 100 },
  when: { type: 'date' },
  label: { type: 'keyword' },
  tags: { type: 'keyword' },
}

/** A document has each with the same chance. */
export function scriptedValues(world: World, more: Record<string, () => unknown> = {}) {
  const { random } = world
  const values = {
    count: () => random.between(-2, 9),
    price: () => (random.below(900) * 2 + 1) / 8,
    cents: () => random.below(9000) / 1000,
    when: () => world.date(),
    label: TAGS,
    tags: () => random.list(random.below(4), () => random.pick(TAGS)),
  }
  return world.some({ ...values, ...more }, 0.85)
}
