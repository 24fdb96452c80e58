import { metadataKeyword } from './types/keyword.js'

/** Names that neither a mapping nor a document may use at its root. */
export const METADATA_NAMES: ReadonlySet<string> = new Set(
  `_data_stream_timestamp _doc_count _field_names _id _ignored _ignored_source _index _index_mode _nested_path _routing
  _seq_no _source _tier _version`.split(/\s+/),
)

export const ROUTING_FIELD = metadataKeyword('_routing', false)
export const IGNORED_FIELD = metadataKeyword('_ignored', true)

/** Those that a query can name as it would a mapped field. */
export const METADATA_FIELDS = new Map([ROUTING_FIELD, IGNORED_FIELD].map((field) => [field.name, field]))
