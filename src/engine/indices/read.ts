import { illegalArgument } from '../errors.js'
import { parseJson } from '../json/parse.js'
import type { JsonObject, Numeric } from '../json/value.js'
import { ObjectMapper } from '../mapping/object-mapper.js'
import { SourceFilter } from '../mapping/source-filter.js'
import { storedFields } from '../mapping/source-values.js'
import type { StoredDocument } from '../segment/stored-record.js'
import type { Index } from './index.js'
import { MATCH_ANY, PRIMARY_TERM, versionConflict } from './versioning.js'

/** A request for one document by its id. */
export interface Read {
  /** As the request gives it: an index's name, or an alias. */
  readonly indexName: string
  readonly id: string
  readonly routing: string | undefined
  /** The version that the document must have. */
  readonly version: Numeric | undefined
  /** Whether it sees writes that have not been refreshed. */
  readonly realtime: boolean
  readonly source: SourceFilter | undefined
  readonly storedFields: string[] | undefined
}

export function findDocument(index: Index, read: Read): StoredDocument | undefined {
  const { id, version } = read
  index.checkRouting(id, index.routingVia(read.indexName, read.routing))
  const document = index.shard.get(id, read.realtime)
  if (!document || version === undefined || version === MATCH_ANY || version === document.version) return document
  throw versionConflict(
    index,
    id,
    `current version [${document.version}] is different than the one provided [${version}]`,
  )
}

/** The document as the get API shows it. */
export function describeDocument(index: Index, read: Read, document: StoredDocument | undefined): JsonObject {
  if (!document) return { _index: index.name, _id: read.id, found: false }
  const { mapping } = index
  // Unlike a search, a get takes no wildcards.
  const names = read.storedFields?.filter((name) => !name.includes('*'))
  const holder = names?.find((name) => mapping.mappers.get(name) instanceof ObjectMapper)
  if (holder !== undefined) throw illegalArgument(`field [${holder}] isn't a leaf field`)
  // Asking for stored fields turns the source off, unless it is asked for too.
  const filter = read.source ?? (names && !names.includes('_source') ? SourceFilter.NONE : SourceFilter.ALL)
  return {
    _index: index.name,
    _id: read.id,
    _version: document.version,
    _seq_no: document.seqNo,
    _primary_term: PRIMARY_TERM,
    _routing: filter.enabled || names ? document.routing : undefined,
    _ignored: names?.includes('_ignored') ? document.ignored : undefined,
    found: true,
    _source: mapping.sourceEnabled ? filter.forMapping(mapping).apply(document.source) : undefined,
    fields: names && storedFields(mapping, names, parseJson(document.source, 'verbatim') as JsonObject),
  }
}
