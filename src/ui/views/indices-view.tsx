import { useState } from 'preact/hooks'
import { counted } from '../../protocol/counts.js'
import type { PageSettings } from '../../server/page-settings.js'
import { countDocuments, type IndexEntry } from '../model/catalogue.js'
import { importCommand } from '../model/snippets.js'
import { BLANK } from '../model/state.js'
import { Link } from '../navigation.js'
import { Code } from '../parts/code.js'
import { Icon } from '../parts/icon.js'
import { Notice } from '../parts/notice.js'
import { SERVER_URL } from '../server.js'
import { useLoad } from '../use-load.js'
import { Mapping } from './mapping.js'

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
  const [advice, command] = settings.isReadOnly
    ? [
        'This server is read-only. Start it again with a CSV, JSON or XLSX file:',
        'limber serve --read-only products.csv',
      ]
    : [
        'Load a CSV, JSON or XLSX file, and this page becomes a search site for it.',
        importCommand(SERVER_URL, settings.credentials),
      ]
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

function IndexRow({ entry, count }: { entry: IndexEntry; count: number | undefined }) {
  const { name, aliases, isClosed, bytes } = entry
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

function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB']
  const step = Math.min(units.length - 1, Math.floor(Math.log10(bytes) / 3))
  return `${Number((bytes / 1000 ** step).toPrecision(3))} ${units[step]}`
}
