import type { World } from './world.js'

/** Where in a tree an aggregation is drawn. */
export interface Place {
  world: World
  depth: number
  /** The nested objects that stand for documents here. */
  path: '' | 'pets' | 'pets.toys'
  /** The types of the enclosing aggregations. */
  above: string[]
}

export type Draw = (place: Place) => object

export const FIELDS = {
  '': {
    numbers: ['count', 'count', 'price', 'price', 'half', 'stock', 'nowhere'],
    terms: `label label notes.tag group count big price when ok host half folded extras.a extras title.raw day instant
      _index nowhere`.split(/\s+/),
  },
  pets: { numbers: ['pets.age'], terms: ['pets.kind', 'pets.age'] },
  'pets.toys': { numbers: ['pets.toys.size'], terms: ['pets.toys.size'] },
}

export const ZONES = ['Europe/Berlin', 'America/St_Johns', 'America/Havana', 'Australia/Lord_Howe', '-03:30', 'UTC']
export const DIRECTIONS = ['asc', 'desc']
export const DATE_FORMATS = ['yyyy-MM-dd', 'yyyy-MM-dd HH:mm||yyyy-MM-dd', 'strict_date_optional_time||epoch_millis']

export const termField = ({ world, path }: Place) => world.random.pick(FIELDS[path].terms)

export function numbers({ world, path }: Place) {
  return { field: world.random.pick(FIELDS[path].numbers), ...world.some({ missing: [0, 7, 2.5, '3'] }, 0.15) }
}

export const formatted = (place: Place) => ({
  ...numbers(place),
  ...place.world.some({ format: ['0.0', '#,##0', '$0.00', '0%'] }, 0.1),
})

export function anyNumbers(place: Place) {
  const { world } = place
  if (world.random.chance(0.85)) return formatted(place)
  const dates = { field: world.random.pick(['when', 'day']), ...world.some({ format: DATE_FORMATS }) }
  return world.random.pick([dates, { field: 'when', missing: '2024-02-03' }, { field: 'ok' }, { field: 'instant' }])
}

export function terms(place: Place) {
  const { world } = place
  const field = termField(place)
  const spec = world.fields.find(({ name }) => name === field)
  const standIns = { host: ['10.0.0.1'], nowhere: ['none', 3], big: [4] }[field]
  const missing = standIns ?? (spec?.kind === 'keyword' ? ['red', 'none'] : spec?.value)
  return { field, ...(missing ? world.some({ missing }, 0.15) : {}) }
}
