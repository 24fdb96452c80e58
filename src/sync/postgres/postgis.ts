import { quoted } from './connection.js'

/** More than a double has, so that the shortest exact text is given. The default rounds to nine. */
const DECIMAL_DIGITS = 25
/** Points in degrees, or in no declared system. */
const POINT_TYPE = /\(PointZ?M?(,4326)?\)(\[\])?$/

export function holdsGeoPoints(type: string): boolean {
  return POINT_TYPE.test(type)
}

/**
 * ST_AsGeoJSON fails the whole query for a curve, a surface or a collection in a collection, so those are first made
 * into lines, polygons and one flat collection.
 * @param schema Where the extension is, which need not be on the search path.
 */
export function geoJsonSql(column: string, schema: string): string {
  const postgis = quoted(schema)
  const isNested = `${postgis}.GeometryType(shape) LIKE 'GEOMETRYCOLLECTION%'
    AND ${postgis}.ST_AsText(shape) LIKE '%(%GEOMETRYCOLLECTION%'`
  const flat = `(SELECT ${postgis}.ST_ForceCollection(${postgis}.ST_Collect(geom)) FROM ${postgis}.ST_Dump(shape))`
  return `(SELECT ${postgis}.ST_AsGeoJSON(CASE WHEN ${isNested} THEN ${flat} ELSE shape END, ${DECIMAL_DIGITS})
    FROM ${postgis}.ST_ForceSFS(${column}::${postgis}.geometry) shape)`
}

/** For an array of shapes, which becomes one flat list. */
export function geoJsonListSql(column: string, schema: string): string {
  return `(SELECT coalesce(json_agg(${geoJsonSql('item', schema)}::json ORDER BY place), '[]')
    FROM unnest(${column}) WITH ORDINALITY items(item, place) HAVING ${column} IS NOT NULL)`
}
