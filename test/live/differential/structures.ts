import type { DrawQuery } from './scenario.js'
import type { World } from './world.js'

// Nested objects and vectors: fields that only their own queries can search.

export function structureMappings({ random }: World) {
  const toys = { type: 'nested', properties: { size: { type: 'integer' } } }
  const scent = { type: 'dense_vector', dims: 3, similarity: 'dot_product', index_options: { type: 'hnsw' } }
  return {
    pets: {
      type: 'nested',
      properties: { name: { type: 'text' }, kind: { type: 'keyword' }, age: { type: 'integer' }, toys, scent },
    },
    spot: {
      type: 'dense_vector',
      dims: 3,
      similarity: random.pick(['cosine', 'l2_norm', 'max_inner_product']),
      index_options: { type: random.pick(['flat', 'hnsw']) },
    },
  }
}

const drawVector = ({ random }: World) => random.list(3, () => random.between(-900, 1000) / 1000 + 0.0005)

function unitVector(world: World): number[] {
  const vector = drawVector(world)
  return vector.map((value) => value / Math.hypot(...vector))
}

function base64(vector: number[]): string {
  return Buffer.from(Float32Array.from(vector).buffer).swap32().toString('base64')
}

export function structureValues(world: World) {
  const { random } = world
  const toys = () => random.list(random.below(3), () => ({ size: random.below(6) }))
  const pet = () =>
    world.some(
      {
        name: () => world.text(1, 3),
        kind: ['cat', 'dog', 'eel'],
        age: () => random.below(12),
        toys,
        scent: () => unitVector(world),
      },
      0.8,
    )
  return world.some(
    { pets: () => (random.chance(0.1) ? pet() : random.list(random.below(4), pet)), spot: () => drawVector(world) },
    0.8,
  )
}

const petSort = (world: World) => ({
  [world.random.pick(['pets.age', 'pets.kind'])]: world.random.pick(['asc', 'desc']),
})

function innerHits(world: World, options = {}) {
  const shown = world.some({
    size: [1, 9],
    from: [1],
    _source: [false, ['pets.age', '*.size']],
    docvalue_fields: [['pets.kind']],
    fields: [['pets.*']],
    ...options,
  })
  return world.some({ inner_hits: [{ name: `hits${world.random.below(1e6)}`, ...shown }] }, 0.4)
}

function petQuery(world: World, depth = 1): object {
  const { random } = world
  const toys = () => ({
    nested: {
      path: 'pets.toys',
      query: { range: { 'pets.toys.size': { gte: random.below(6) } } },
      ...innerHits(world),
    },
  })
  const clause = () => petQuery(world, 0)
  return random.pick([
    () => ({ match: { 'pets.name': world.text(1, 3) } }),
    () => ({ term: { 'pets.kind': random.pick(['cat', 'dog']) } }),
    () => ({ range: { 'pets.age': { lt: random.below(12) } } }),
    () => ({ match_all: {} }),
    toys,
    ...(depth > 0
      ? [
          () => ({
            bool: {
              [random.pick(['must', 'should', 'filter'])]: [clause()],
              ...world.some({ should: clause, must_not: [{ term: { 'pets.kind': 'eel' } }] }, 0.5),
            },
          }),
        ]
      : []),
  ])()
}

export const nested: DrawQuery = (world) => ({
  path: 'pets',
  query: petQuery(world),
  ...world.some({ score_mode: ['avg', 'sum', 'max', 'min', 'none'], boost: [2] }, 0.5),
  ...world.some({ ignore_unmapped: [true], _name: ['pets'] }, 0.1),
  ...innerHits(world, { sort: () => [petSort(world)], highlight: [{ fields: { 'pets.name': {} } }] }),
})

export const knn = (world: World) => ({
  field: 'spot',
  query_vector: world.random.chance(0.15) ? base64(drawVector(world)) : drawVector(world),
  k: world.random.pick([1, 4, 20]),
  // With this many candidates Elasticsearch's graph search is exact.
  num_candidates: 1000,
  ...world.some({
    boost: [0.5],
    similarity: [0.4],
    filter: [{ range: { count: { gt: 10 } } }, [{ exists: { field: 'label' } }]],
  }),
})

/** The ways to search vectors at the top of a request. */
export function nearest(world: World, query: () => object) {
  const inPets = { ...knn(world), field: 'pets.scent', query_vector: unitVector(world) }
  return world.random.pick([
    () => ({ knn: knn(world) }),
    () => ({ knn: knn(world), query: undefined }),
    () => ({ knn: [knn(world), inPets] }),
    () => ({ query: undefined, retriever: { knn: { ...knn(world), boost: undefined } } }),
    () => ({ query: undefined, retriever: { standard: { query: query(), ...world.some({ filter: query }, 0.5) } } }),
  ])()
}

function toySort(world: World) {
  const filter = world.some({ filter: [{ range: { 'pets.age': { gt: 4 } } }] }, 0.5)
  const nested = world.random.pick([{ path: 'pets.toys' }, { path: 'pets', ...filter, nested: { path: 'pets.toys' } }])
  return { sort: [{ 'pets.toys.size': { nested, ...world.some({ order: ['desc'], mode: ['sum', 'max'] }, 0.5) } }] }
}

export function nestedSort(world: World) {
  if (world.random.chance(0.3)) return toySort(world)
  const field = world.random.pick(['pets.age', 'pets.kind'])
  const options = world.some(
    {
      order: ['desc'],
      mode: field === 'pets.age' ? ['min', 'max', 'sum', 'avg'] : ['min', 'max'],
      missing: ['_first'],
    },
    0.4,
  )
  return {
    sort: [
      {
        [field]: {
          ...options,
          nested: {
            path: 'pets',
            ...world.some({ filter: [{ term: { 'pets.kind': 'cat' } }], max_children: [1] }, 0.3),
          },
        },
      },
    ],
  }
}
