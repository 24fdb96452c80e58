import { arcDistance, type DistanceFunction, planeDistance } from '../../mapping/geo/distance.js'
import { JavaArray } from '../runtime/containers.js'
import type { DocValues, PointValue } from '../runtime/doc-values.js'
import type { Classes, MethodTable } from './java-class.js'

const pointsOf = (values: DocValues): PointValue[] => values.items() as PointValue[]
const firstOf = (values: DocValues): PointValue => values.at(0) as PointValue

/** In metres, from the document's first point. */
function distanceMethods(name: string, distance: DistanceFunction): MethodTable {
  const measure = (values: DocValues, lat: number, lon: number): number => distance(firstOf(values), lat, lon)
  return {
    [`double ${name}(double, double)`]: measure,
    [`double ${name}WithDefault(double, double, double)`]: (
      values: DocValues,
      lat: number,
      lon: number,
      fallback: number,
    ) => (values.size === 0 ? fallback : measure(values, lat, lon)),
  }
}

export const GEO_CLASSES: Classes = {
  GeoPoint: {
    methods: { 'double getLat()': ({ lat }: PointValue) => lat, 'double getLon()': ({ lon }: PointValue) => lon },
  },
  GeoPoints: {
    parents: ['ScriptDocValues'],
    methods: {
      'double getLat()': (values: DocValues) => firstOf(values).lat,
      'double getLon()': (values: DocValues) => firstOf(values).lon,
      'double[] getLats()': (values: DocValues) =>
        new JavaArray(
          'double',
          pointsOf(values).map(({ lat }) => lat),
        ),
      'double[] getLons()': (values: DocValues) =>
        new JavaArray(
          'double',
          pointsOf(values).map(({ lon }) => lon),
        ),
      ...distanceMethods('arcDistance', arcDistance),
      ...distanceMethods('planeDistance', planeDistance),
    },
  },
}
