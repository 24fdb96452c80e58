import { useState } from 'preact/hooks'
import { formatCount } from '../../protocol/counts.js'
import { isRecord } from '../../protocol/json.js'
import { indexPath } from '../model/api.js'
import { cardOf, type Hit } from '../model/card.js'
import type { Profile } from '../model/profile.js'
import { asJson } from '../model/snippets.js'
import { useNavigation } from '../navigation.js'
import { Drawer } from '../parts/drawer.js'
import { FieldsOrJson } from '../parts/fields-or-json.js'
import { Failure, Notice, Skeleton } from '../parts/notice.js'
import { type Load, useLoad } from '../use-load.js'

/** Of a long text or a vector, until the rest is asked for. */
const FIRST_CHARACTERS = 600
const MOST_ROWS = 2000

export function DocumentDrawer({ profile, id, index }: { profile: Profile; id: string; index: string }) {
  const { go } = useNavigation()
  // A search, unlike a get, needs no routing and takes any id.
  const load = useLoad(`${index} ${id}`, async (api) => {
    const reply = await api<{ hits: { hits: Hit[] } }>(`${indexPath(index || profile.index)}/_search`, {
      query: { ids: { values: [id] } },
    })
    return reply.hits.hits
  })
  const hit = load.value?.at(0)
  const titlePieces = hit && cardOf(profile, hit, new Map(), '').title
  const title = titlePieces?.map(({ text }) => text).join('')
  return (
    <Drawer
      title={title ?? 'Document'}
      subtitle={`${hit?._index ?? (index || profile.index)} / ${id}`}
      onClose={() => go({ document: undefined })}
    >
      <Source load={load} />
    </Drawer>
  )
}

function Source({ load }: { load: Load<Hit[]> }) {
  if (load.error) return <Failure error={load.error} retry={load.retry} />
  if (!load.value) return <Skeleton rows={4} />
  const hit = load.value.at(0)
  if (!hit) return <Notice icon="search" title="There is no document with this id" />
  if (hit._source === undefined) return <Notice icon="stack" title="This index does not keep its documents’ source" />
  const rows = rowsOf(hit._source, '')
  return (
    <FieldsOrJson label="The document" value={hit._source}>
      <dl class="source">
        {rows.slice(0, MOST_ROWS).map(([name, value], place) => (
          <div key={place}>
            <dt>{name}</dt>
            <dd dir="auto">
              <FieldValue value={value} />
            </dd>
          </div>
        ))}
      </dl>
      {rows.length > MOST_ROWS && <p class="hint">The JSON has {formatCount(rows.length - MOST_ROWS)} more.</p>}
    </FieldsOrJson>
  )
}

/** The objects of a list are numbered, so that it is plain which values belong together. */
function rowsOf(value: unknown, name: string): [name: string, value: unknown][] {
  if (Array.isArray(value) && value.some(isRecord))
    return value.flatMap((item, place) => rowsOf(item, `${name}[${place}]`))
  if (!isRecord(value) || (name !== '' && Object.keys(value).length === 0)) return [[name, value]]
  return Object.entries(value).flatMap(([key, item]) => rowsOf(item, name ? `${name}.${key}` : key))
}

function FieldValue({ value }: { value: unknown }) {
  const [isWhole, setWhole] = useState(false)
  const spell = (item: unknown): string => (typeof item === 'string' ? item : asJson(item))
  const text = Array.isArray(value) ? value.map(spell).join(', ') : spell(value)
  if (text === '' || value === null) return <span class="hint">{value === null ? 'null' : 'empty'}</span>
  if (text.length > FIRST_CHARACTERS && !isWhole) {
    return (
      <>
        {text.slice(0, FIRST_CHARACTERS)}…{' '}
        <button type="button" class="text-button" onClick={() => setWhole(true)}>
          Show all{' '}
          {Array.isArray(value) ? `${formatCount(value.length)} values` : `${formatCount(text.length)} characters`}
        </button>
      </>
    )
  }
  if (!/^https?:\/\/\S+$/.test(text)) return <>{text}</>
  return (
    <a href={text} target="_blank" rel="noreferrer">
      {text}
    </a>
  )
}
