import { unsupported } from '../errors.js'

/** Elasticsearch's endpoints that have no route here, by what a user would call them. */
const FEATURES: Record<string, string> = {
  'Resizing and rolling over indices': '_clone _shrink _split _rollover _downsample _create_from',
  'Index statistics': '_segments _recovery _shard_stores _disk_usage _field_usage_stats _search_shards',
  'Inspecting fields': '_terms_enum _termvectors _mtermvectors _resolve',
  'Inspecting queries': '_rank_eval',
  'Stored scripts and search templates':
    '_scripts _script_context _script_language _search/template _msearch/template _render',
  'This kind of search': '_async_search _knn_search _mvt _graph _rollup_search _application _query_rules',
  'This query language': '_sql _eql _query',
  'This table of the compact text API':
    '_cat/allocation _cat/circuit_breaker _cat/component_templates _cat/fielddata _cat/master _cat/ml _cat/nodeattrs ' +
    '_cat/pending_tasks _cat/plugins _cat/recovery _cat/repositories _cat/segments _cat/snapshots _cat/tasks ' +
    '_cat/thread_pool _cat/transforms',
  'Cluster administration':
    '_cluster _nodes _tasks _license _xpack _info _remote _features _health_report _capabilities _dangling _migration ' +
    '_autoscaling _internal _monitoring _cache _reload_search_analyzers _ccr',
  'Data streams': '_data_stream _streams',
  'Ingest pipelines': '_ingest _enrich _logstash _connector _text_structure _fleet',
  'Lifecycle management': '_ilm _lifecycle _rollup _transform _watcher',
  Snapshots: '_snapshot _slm _searchable_snapshots',
  'Security management': '_security _ssl',
  'Machine learning': '_ml _inference',
  'Stored synonym sets': '_synonyms',
}

const BY_ENDPOINT = new Map(
  Object.entries(FEATURES).flatMap(([feature, endpoints]) => endpoints.split(' ').map((name) => [name, feature])),
)

/** Throws if the path belongs to a feature that Elasticsearch has and this engine lacks. */
export function refuseMissingFeature(parts: readonly string[]): void {
  const [first, second] = parts.slice(parts[0]?.startsWith('_') && parts[0] !== '_all' ? 0 : 1)
  const feature = BY_ENDPOINT.get(`${first}/${second}`) ?? BY_ENDPOINT.get(first)
  if (feature) throw unsupported(`The endpoint [/${parts.join('/')}] (${feature.toLowerCase()})`)
}
