import type { FieldMapping } from '../../protocol/replies.js'
import { indexPath } from '../model/api.js'
import { type Field, fieldsOf } from '../model/fields.js'
import { asJson } from '../model/snippets.js'
import { FieldsOrJson } from '../parts/fields-or-json.js'
import { Failure, Skeleton } from '../parts/notice.js'
import { useLoad } from '../use-load.js'

export function Mapping({ index }: { index: string }) {
  const load = useLoad(index, (api) => api<Record<string, { mappings?: FieldMapping }>>(`${indexPath(index)}/_mapping`))
  if (load.error) return <Failure error={load.error} retry={load.retry} />
  if (!load.value) return <Skeleton rows={1} />
  // A data stream has one for each index behind it.
  const mapping = Object.values(load.value).at(-1)?.mappings ?? {}
  return (
    <div class="mapping">
      <FieldsOrJson label={`Mapping of ${index}`} value={mapping}>
        <table>
          <thead>
            <tr>
              <th>Field</th>
              <th>Type</th>
              <th>Options</th>
            </tr>
          </thead>
          <tbody>{fieldsOf(mapping).map(rowOf)}</tbody>
        </table>
      </FieldsOrJson>
    </div>
  )
}

function rowOf({ path, name, mapping }: Field) {
  const options = Object.entries(mapping).filter(([key]) => !['type', 'properties', 'fields'].includes(key))
  return (
    <tr key={path} class={path === name ? undefined : 'multi-field'}>
      <td>{path}</td>
      <td>
        <span class="tag">{mapping.type ?? 'object'}</span>
      </td>
      <td>{options.map(([key, value]) => `${key}: ${asJson(value)}`).join(', ')}</td>
    </tr>
  )
}
