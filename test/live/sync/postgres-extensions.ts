import { beforeAll, expect, inject, onTestFinished, test } from 'vitest'
import { connect, verifySync } from '../../../src/index.js'
import type { Stage } from './stage.js'

const point = (...coordinates: number[]) => ({ type: 'Point', coordinates })

/** PostGIS and pgvector, in a schema that is not on the search path. */
export function postgresExtensions(stage: Stage) {
  const sql = (text: string) => stage.app.sql(text)

  beforeAll(() =>
    sql('CREATE SCHEMA "Add ons"; CREATE EXTENSION postgis SCHEMA "Add ons"; CREATE EXTENSION vector SCHEMA "Add ons"'),
  )

  test.each(['memory:', 'elasticsearch'] as const)(
    'points are found by distance and vectors by likeness, in %s',
    async (target) => {
      const client = await connect(target === 'memory:' ? target : inject(target))
      const table = `places_${target.slice(0, 4)}`
      onTestFinished(async () => {
        await client.api.indices.delete({ index: table })
        await client.close()
      })
      await sql(`CREATE TABLE ${table} (id int PRIMARY KEY, flat "Add ons".geometry(Point, 4326), round "Add ons".geography(PointZ),
        metres "Add ons".geometry(Point, 3857), fine "Add ons".vector(3), half "Add ons".halfvec(3));
      INSERT INTO ${table} VALUES (1, 'POINT(2.123456789012345 48.85)', 'POINT(2.12 48.85 30)', 'POINT(10 20)', '[0.1,1.2345678,-3]', '[0.5,1,-3]')`)
      const { synced, rejections, notices } = await stage.start({ table }, client)
      await synced()
      await sql(`INSERT INTO ${table} VALUES (2, 'POINT(139.7 35.7)', 'POINT(139.7 35.7 0)', NULL, '[1,0,0]', '[1,0,0]'),
      (3, 'POINT EMPTY', NULL, NULL, NULL, NULL)`)
      const documents = await synced()
      expect(documents[1]).toMatchObject({
        flat: point(2.123456789012345, 48.85),
        round: point(2.12, 48.85, 30),
        metres: { ...point(10, 20), crs: { properties: { name: 'EPSG:3857' } } },
      })
      expect(documents[3].flat).toEqual(point())
      const found = async (body) => (await client.index(table).search(body)).hits.hits.map(({ _id }) => _id)
      for (const field of ['flat', 'round'])
        expect(
          await found({ query: { geo_distance: { distance: '9km', [field]: { lat: 48.85, lon: 2.1 } } } }),
        ).toEqual(['1'])
      for (const field of ['fine', 'half'])
        expect(await found({ knn: { field, query_vector: [1, 0.1, 0], k: 1 } })).toEqual(['2'])
      expect([rejections, notices]).toEqual([[], []])
      expect(await verifySync(client, stage.database.url, { table })).toMatchObject([{ rows: 3, differences: [] }])
    },
  )

  test('shapes that GeoJSON lacks arrive as those that it has', async () => {
    const line = [
      [0, 0],
      [1, 1],
    ]
    const polygon = { type: 'Polygon', coordinates: [[...line, [1, 0], [0, 0]]] }
    const collection = (...geometries) => ({ type: 'GeometryCollection', geometries })
    const shapes = {
      'COMPOUNDCURVE((0 0,1 1))': { type: 'LineString', coordinates: line },
      'CIRCULARSTRING(0 0,1 1,2 0)': {
        type: 'LineString',
        coordinates: expect.arrayContaining([
          [0, 0],
          [2, 0],
        ]),
      },
      'POLYHEDRALSURFACE(((0 0,1 1,1 0,0 0)))': collection(polygon),
      'GEOMETRYCOLLECTION(POLYHEDRALSURFACE(((0 0,1 1,1 0,0 0))))': collection(polygon),
      'GEOMETRYCOLLECTION(GEOMETRYCOLLECTION(POINT(1 2)),POINT(3 4))': collection(point(1, 2), point(3, 4)),
      'GEOMETRYCOLLECTION(MULTIPOINT(0 0,1 1))': collection({ type: 'MultiPoint', coordinates: line }),
      'POINT(NaN 1)': null,
    }
    await sql(`CREATE TABLE shapes (id text PRIMARY KEY, shape "Add ons".geometry);
      INSERT INTO shapes VALUES ${Object.keys(shapes).map((text) => `('${text}', '${text}')`)}`)
    const { synced, rejections } = await stage.start({ table: 'shapes' })
    expect(await synced()).toEqual(Object.fromEntries(Object.entries(shapes).map(([id, shape]) => [id, { id, shape }])))
    expect(rejections).toMatchObject([{ id: 'POINT(NaN 1)', field: 'shape' }])
  })

  test('an array of shapes is a list, and one of points can be searched', async () => {
    await sql(`CREATE TABLE routes (id int PRIMARY KEY, legs "Add ons".geometry[], stops "Add ons".geography(Point)[]);
      INSERT INTO routes VALUES (1, '{"COMPOUNDCURVE((0 0,1 1))":NULL}', '{"POINT(3 4)":"POINT(1 2)"}'), (2, '{}', NULL)`)
    const { synced } = await stage.start({ table: 'routes' })
    const coordinates = [point(0, 0).coordinates, point(1, 1).coordinates]
    expect(await synced()).toEqual({
      1: { id: 1, legs: [{ type: 'LineString', coordinates }, null], stops: [point(3, 4), point(1, 2)] },
      2: { id: 2, legs: [], stops: null },
    })
  })

  test('a vector that cannot be compared is reported, and the rest of its row arrives', async () => {
    await sql(
      `CREATE TABLE loose (id int PRIMARY KEY, near "Add ons".vector); INSERT INTO loose VALUES (1, '[0.1,1.2345678]')`,
    )
    const { synced, rejections } = await stage.start({ table: 'loose' })
    await synced()
    await sql("INSERT INTO loose VALUES (2, '[0,0]'), (3, '[1,2,3]')")
    expect(await synced()).toEqual({ 1: { id: 1, near: [0.1, 1.2345678] }, 2: { id: 2 }, 3: { id: 3 } })
    expect(rejections.map(({ id, field }) => `${id} ${field}`)).toEqual(['2 near', '3 near'])
  })
}
