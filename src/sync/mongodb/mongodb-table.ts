import type { Collection, Document, FindCursor, FindOptions } from 'mongodb'
import type { KeyValues, Match, Page, Row, RowQuery, Selection, Table } from '../source/change-source.js'
import { partsOf } from '../source/row-ids.js'
import { isSelected } from '../source/selection.js'
import { setField } from '../source/values.js'
import { type Bson, idOfValue, linkOfValue, valueOfId } from './bson-ids.js'
import { PageConverter } from './bson-values.js'

export class MongodbTable implements Table {
  readonly name: string
  readonly key = ['_id']
  readonly columns = undefined
  readonly foreignKeys = []

  /**
   * @param revision The collection's UUID, or nothing while it does not exist.
   * @param hasImages Its change events can have the document from before the change.
   */
  constructor(
    private readonly bson: Bson,
    private readonly collection: Collection,
    readonly revision: string,
    readonly hasImages: boolean,
    readonly estimatedRows: number,
  ) {
    this.name = collection.collectionName
  }

  async read(query: RowQuery): Promise<Page> {
    const { selection, after, limit } = query
    const converter = new PageConverter(this.bson)
    const unselected = ['_id', ...selection.links].filter((name) => !isSelected(name, selection))
    const rows: Row[] = []
    for (const document of await (query.match ? this.find(query).toArray() : this.scan(query))) {
      const id = idOfValue(this.bson, document._id)
      if (id === after || rows.length === limit) continue
      const links: KeyValues = {}
      for (const name of selection.links) setField(links, name, linkOfValue(this.bson, document[name]))
      for (const name of unselected) delete document[name]
      const { fields, faults } = converter.convert(document)
      if ('_id' in fields && String(fields._id) !== id) fields._id = id
      rows.push({ id, fields, links, faults })
    }
    return { rows, bytes: converter.bytes, mapping: converter.mapping }
  }

  /**
   * A cursor parses each document three times over, and a plain command once. But that gives only what fits in one reply,
   * and cannot tell the end of the collection from that limit, so a short page is read again by cursor.
   */
  private async scan(query: RowQuery): Promise<Document[]> {
    const { db, collectionName, bsonOptions, readConcern } = this.collection
    const find = { find: collectionName, ...this.scanOptions(query), singleBatch: true, readConcern }
    const { cursor } = await db.command(find, bsonOptions)
    return cursor.firstBatch.length > query.limit ? cursor.firstBatch : this.find(query).toArray()
  }

  /** `$gt` would skip the ids of other types. `min` and `$expr` go by the order of all types, as the index does. */
  private find(query: RowQuery): FindCursor<Document> {
    const { match, after } = query
    if (!match) return this.collection.find({}, this.scanOptions(query))
    const last = after === undefined ? undefined : valueOfId(this.bson, after)
    const following = after === undefined ? {} : { $expr: { $gt: ['$_id', { $literal: last }] } }
    return this.collection.find({ ...this.filterOf(match), ...following }, pageOptions(query))
  }

  private scanOptions(query: RowQuery): FindOptions {
    const { after } = query
    const start = after === undefined ? {} : { min: { _id: valueOfId(this.bson, after) } }
    return { ...pageOptions(query), hint: { _id: 1 }, ...start }
  }

  private filterOf({ columns, ids }: Match): Document {
    const tuples = ids.map(
      (id) => partsOf(id, columns.length)?.map((part) => valueOfId(this.bson, part)) ?? [undefined],
    )
    const valid = tuples.filter((values) => !values.includes(undefined))
    return Object.fromEntries(columns.map((name, place) => [name, { $in: valid.map((values) => values[place]) }]))
  }
}

/** One more than the limit, since a scan begins at the row that the page before ended with. */
function pageOptions({ selection, limit }: RowQuery): FindOptions {
  return { projection: projectionOf(selection), sort: { _id: 1 }, limit: limit + 1, batchSize: limit + 2 }
}

function projectionOf(selection: Selection): Document {
  const { columns, exclude, links } = selection
  const needed = ['_id', ...links]
  if (!columns) return Object.fromEntries(exclude.filter((name) => !needed.includes(name)).map((name) => [name, 0]))
  return Object.fromEntries(
    [...needed, ...columns.filter((name) => isSelected(name, selection))].map((name) => [name, 1]),
  )
}
