import { useState } from 'preact/hooks'
import { shellQuoted } from '../../protocol/printable.js'
import type { FieldMapping } from '../../protocol/replies.js'
import type { PageSettings } from '../../server/page-settings.js'
import { indexPath } from '../model/api.js'
import { countDocuments, type IndexEntry } from '../model/catalogue.js'
import { fieldsOf } from '../model/fields.js'
import { asJson } from '../model/snippets.js'
import { BLANK } from '../model/state.js'
import { counted } from '../model/values.js'
import { Link } from '../navigation.js'
import { Segments } from '../parts/choice.js'
import { Code } from '../parts/code.js'
import { Icon } from '../parts/icon.js'
import { Failure, Notice, Skeleton } from '../parts/notice.js'
import { SERVER_URL } from '../server.js'
import { useLoad } from '../use-load.js'

/** Each is counted by a search, and a cluster may have thousands. */
const LISTED_AT_ONCE = 50

interface IndicesProps {
  readonly catalogue: readonly IndexEntry[]
  readonly settings: PageSettings
  refresh(): void
}

export function IndicesView({ catalogue, settings, refresh }: IndicesProps) {
  const [limit, setLimit] = useState(LISTED_AT_ONCE)
  const listed = catalogue.slice(0, limit)
  const names = listed.map(({ name }) => name)
  const counts = useLoad(names.join(), (api) => countDocuments(api, names))
  if (catalogue.length === 0) return <FirstSteps settings={settings} refresh={refresh} />
  return (
    <>
      <h1>
        Indices <span class="count">{catalogue.length}</span>
      </h1>
      <ul class="indices">
        {listed.map((entry) => (
          <IndexRow key={entry.name} entry={entry} count={counts.value?.get(entry.name)} />
        ))}
      </ul>
      {catalogue.length > limit && (
        <button type="button" class="button" onClick={() => setLimit(limit + LISTED_AT_ONCE)}>
          Show more
        </button>
      )}
    </>
  )
}

function FirstSteps({ settings, refresh }: Omit<IndicesProps, 'catalogue'>) {
  // On its own machine the command finds a guarded server's key in the folder, and so needs no URL.
  const at = settings.credentials ? '' : ` --at ${shellQuoted(SERVER_URL)}`
  const [advice, command] = settings.isReadOnly
    ? [
        'This server is read-only. Start it again with a CSV, JSON or XLSX file:',
        'limber serve --read-only products.csv',
      ]
    : ['Load a CSV, JSON or XLSX file, and this page becomes a search site for it.', `limber import products.csv${at}`]
  return (
    <>
      <h1 class="unseen">Indices</h1>
      <Notice icon="stack" title="Nothing to search yet">
        <p>{advice}</p>
        <Code text={command} label="Command" />
        <button type="button" class="button primary" onClick={refresh}>
          Check again
        </button>
      </Notice>
    </>
  )
}

function IndexRow({
  entry: { name, aliases, isClosed, bytes },
  count,
}: {
  entry: IndexEntry
  count: number | undefined
}) {
  const [isOpen, setOpen] = useState(false)
  const facts = [isClosed && 'Closed', count !== undefined && counted(count, 'document'), bytes && formatBytes(bytes)]
  return (
    <li>
      <div class="index-row">
        <div>
          <h2>
            <Link to={{ ...BLANK, index: name }}>{name}</Link>
            {aliases.map((alias) => (
              <Link key={alias} class="tag" to={{ ...BLANK, index: alias }}>
                alias {alias}
              </Link>
            ))}
          </h2>
          <p>{facts.filter(Boolean).join(' · ')}</p>
        </div>
        <button
          type="button"
          class="button"
          aria-expanded={isOpen}
          aria-label={`Mapping of ${name}`}
          onClick={() => setOpen(!isOpen)}
        >
          Mapping <Icon name="down" />
        </button>
      </div>
      {isOpen && <Mapping index={name} />}
    </li>
  )
}

function Mapping({ index }: { index: string }) {
  const [form, setForm] = useState<'fields' | 'json'>('fields')
  const {
    value: mapping,
    error,
    retry,
  } = useLoad(index, async (api) => {
    const reply = await api<Record<string, { mappings?: FieldMapping }>>(`${indexPath(index)}/_mapping`)
    return Object.values(reply).at(-1)?.mappings ?? {}
  })
  if (error) return <Failure error={error} retry={retry} />
  if (!mapping) return <Skeleton rows={1} />
  return (
    <div class="mapping">
      <Segments
        label="Form of the mapping"
        value={form}
        onChange={setForm}
        options={{ fields: 'Fields', json: 'JSON' }}
      />
      {form === 'json' ? (
        <Code text={asJson(mapping)} label={`Mapping of ${index}`} language="json" />
      ) : (
        <table>
          <thead>
            <tr>
              <th>Field</th>
              <th>Type</th>
              <th>Options</th>
            </tr>
          </thead>
          <tbody>
            {fieldsOf(mapping).map(
              ({ path, name, mapping: { type = 'object', properties: _properties, fields: _fields, ...options } }) => (
                <tr key={path} class={path === name ? undefined : 'multi-field'}>
                  <td>{path}</td>
                  <td>
                    <span class="tag">{type}</span>
                  </td>
                  <td>
                    {Object.entries(options)
                      .map(([key, value]) => `${key}: ${asJson(value)}`)
                      .join(', ')}
                  </td>
                </tr>
              ),
            )}
          </tbody>
        </table>
      )}
    </div>
  )
}

function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB']
  const step = Math.min(units.length - 1, Math.floor(Math.log10(bytes) / 3))
  return `${Number((bytes / 1000 ** step).toPrecision(3))} ${units[step]}`
}
