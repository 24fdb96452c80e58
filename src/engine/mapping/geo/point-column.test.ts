import { expect, test } from 'vitest'
import { Random } from '../../../../test/support/random.js'
import { NumericColumn, NumericColumnBuilder, residualOf } from '../../segment/numeric-column.js'
import { encodePoint, pointsOf, quantizePoint } from './point-column.js'

test('a point comes back from a column as Lucene rounds it', () => {
  const random = new Random(1)
  const near = (limit: number) =>
    random.pick([-limit, limit, 0, 1e-7, -1e-7, -1e-5, (random.fraction() * 2 - 1) * limit])
  const points = random.list(3000, () => ({ lat: near(90), lon: near(180) }))
  const builder = new NumericColumnBuilder('point')
  for (const [doc, point] of points.entries())
    builder.add(doc, Number(encodePoint(point)), residualOf(encodePoint(point)))
  const column = new NumericColumn(builder.finish(points.length))
  expect(points.flatMap((_point, doc) => pointsOf(column, doc))).toEqual(points.map(quantizePoint))
  expect(quantizePoint({ lat: 59.91, lon: -9.14 })).toEqual({ lat: 59.90999997127801, lon: -9.14000004529953 })
})
