import { NUMBER_KINDS } from '../values/kinds.js'
import type { FieldProfile } from './field-profile.js'

/** A `geo_point` that is added to each document, since a distance cannot be searched for in two fields. */
export interface AddedPoint {
  readonly name: string
  readonly latitude: FieldProfile
  readonly longitude: FieldProfile
}

const LATITUDE = /^(.*?)(?:latitude|latitud|lat|breitengrad|纬度)([\W_].*|\d*)$/i
const LONGITUDE = /^(.*?)(?:longitude|longitud|long|lon|lng|längengrad|经度)([\W_].*|\d*)$/i

/** Whether the field is `{ lat, lon }` throughout, which the server takes as it is. */
export function isPoint({ children }: FieldProfile): boolean {
  const [latitude, longitude] = [children.get('lat'), children.get('lon')]
  if (children.size !== 2 || !latitude || !longitude || latitude.count !== longitude.count) return false
  const isPlain = (field: FieldProfile): boolean =>
    field.count > 0 && field.countOf('integer', 'decimal', 'decimal point', 'unclear point') === field.count
  return isPlain(latitude) && isPlain(longitude) && latitude.staysWithin(90) && longitude.staysWithin(180)
}

/** Pairs of numbers whose names differ only in that one says latitude, and the other longitude. */
export function pointsToAdd(root: FieldProfile): AddedPoint[] {
  const taken = new Set(root.children.keys())
  const parents = [root, ...root.descendants().filter((field) => !isPoint(field))]
  return parents.flatMap((parent) => {
    const numbers = [...parent.children.values()].filter((field) => field.countOf(...NUMBER_KINDS) * 2 > field.count)
    return numbers.flatMap((latitude) => {
      const [, before, after] = LATITUDE.exec(latitude.name) ?? []
      if (before === undefined) return []
      const longitude = numbers.find((field) => LONGITUDE.exec(field.name)?.slice(1).join() === [before, after].join())
      const words = `${parent.path} ${before} ${after.replace(/\(.*\)/, '')}`.match(/[\p{L}\d]+/gu) ?? []
      const names = ['location', 'coordinates', 'geo_point'].map((word) => [...words, word].join('_'))
      const name = names.find((one) => !taken.has(one))
      if (!longitude || !name) return []
      taken.add(name)
      return [{ name, latitude, longitude }]
    })
  })
}

/** The point as a member of a document, given two JSON numbers. Undefined unless they are a place on Earth. */
export function pointMember(name: string, latitude: string | undefined, longitude: string | undefined) {
  const isPlace = latitude && longitude && Math.abs(Number(latitude)) <= 90 && Math.abs(Number(longitude)) <= 180
  return isPlace ? `${JSON.stringify(name)}:{"lat":${latitude},"lon":${longitude}}` : undefined
}
