import type { Collection, Document, FindCursor } from 'mongodb'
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
    for (const document of await this.find(query).toArray()) {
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

  /** `$gt` would skip the ids of other types. `min` and `$expr` go by the order of all types, as the index does. */
  private find({ selection, match, after, limit }: RowQuery): FindCursor<Document> {
    const options = { projection: projectionOf(selection), limit: limit + 1, batchSize: limit + 2 }
    const last = after === undefined ? undefined : valueOfId(this.bson, after)
    if (match) {
      const following = after === undefined ? {} : { $expr: { $gt: ['$_id', { $literal: last }] } }
      return this.collection.find({ ...this.filterOf(match), ...following }, { ...options, sort: { _id: 1 } })
    }
    return this.collection.find(
      {},
      { ...options, hint: { _id: 1 }, sort: { _id: 1 }, ...(after === undefined ? {} : { min: { _id: last } }) },
    )
  }

  private filterOf({ columns, ids }: Match): Document {
    const tuples = ids.map(
      (id) => partsOf(id, columns.length)?.map((part) => valueOfId(this.bson, part)) ?? [undefined],
    )
    const valid = tuples.filter((values) => !values.includes(undefined))
    return Object.fromEntries(columns.map((name, place) => [name, { $in: valid.map((values) => values[place]) }]))
  }
}

function projectionOf(selection: Selection): Document {
  const { columns, exclude, links } = selection
  const needed = ['_id', ...links]
  if (!columns) return Object.fromEntries(exclude.filter((name) => !needed.includes(name)).map((name) => [name, 0]))
  return Object.fromEntries(
    [...needed, ...columns.filter((name) => isSelected(name, selection))].map((name) => [name, 1]),
  )
}
