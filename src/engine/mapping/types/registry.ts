import { aliasType } from './alias.js'
import { binaryType } from './binary.js'
import { booleanType } from './boolean.js'
import { completionType } from './completion.js'
import { dateType } from './date.js'
import { dateNanosType } from './date-nanos.js'
import { denseVectorType } from './dense-vector.js'
import type { FieldType } from './field-type.js'
import { flattenedType } from './flattened.js'
import { geoPointType } from './geo-point.js'
import { ipType } from './ip.js'
import { keywordType } from './keyword.js'
import { numberType } from './number.js'
import { FloatingKind, IntegerKind } from './number-kinds.js'
import { scaledFloatType } from './scaled-float.js'
import { searchAsYouTypeType } from './search-as-you-type.js'
import { textType } from './text.js'

export const FIELD_TYPES: ReadonlyMap<string, FieldType> = new Map<string, FieldType>([
  ['text', textType],
  ['keyword', keywordType],
  ['long', numberType(new IntegerKind('long', 64))],
  ['integer', numberType(new IntegerKind('integer', 32))],
  ['short', numberType(new IntegerKind('short', 16))],
  ['byte', numberType(new IntegerKind('byte', 8))],
  ['double', numberType(new FloatingKind('double'))],
  ['float', numberType(new FloatingKind('float'))],
  ['half_float', numberType(new FloatingKind('half_float'))],
  ['scaled_float', scaledFloatType],
  ['boolean', booleanType],
  ['date', dateType],
  ['date_nanos', dateNanosType],
  ['ip', ipType],
  ['binary', binaryType],
  ['flattened', flattenedType],
  ['alias', aliasType],
  ['search_as_you_type', searchAsYouTypeType],
  ['completion', completionType],
  ['geo_point', geoPointType],
  ['dense_vector', denseVectorType],
])

/** The types that Elasticsearch has and this engine lacks, which are refused as such and not as unknown. */
export const MISSING_TYPES: ReadonlySet<string> = new Set(
  `aggregate_metric_double constant_keyword counted_keyword date_range double_range float_range geo_shape histogram
  integer_range ip_range join long_range match_only_text passthrough percolator point rank_feature rank_features
  rank_vectors semantic_text shape sparse_vector token_count unsigned_long version wildcard`.split(/\s+/),
)
