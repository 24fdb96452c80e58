import { useEffect } from 'preact/hooks'
import type { PageSettings } from '../../server/page-settings.js'
import { type IndexEntry, loadCatalogue } from '../model/catalogue.js'
import { useNavigation } from '../navigation.js'
import { Failure, Skeleton } from '../parts/notice.js'
import { SearchView } from '../search/search-view.js'
import { type Load, useLoad } from '../use-load.js'
import { ConsoleView } from './console-view.js'
import { IndicesView } from './indices-view.js'
import { TopBar } from './top-bar.js'

export function App() {
  const settings = useLoad('', (api) => api<PageSettings>('/_ui/settings.json'))
  if (settings.value) return <Site settings={settings.value} />
  return <main>{settings.error !== undefined && <Failure error={settings.error} retry={settings.retry} />}</main>
}

function Site({ settings }: { settings: PageSettings }) {
  const { state } = useNavigation()
  // The console can make and delete indices, so the list is read again for each view.
  const catalogue = useLoad(state.view, (api) => loadCatalogue(api, settings.isCluster))
  const index = state.index || (catalogue.value && firstIndex(catalogue.value, settings))

  useEffect(() => {
    const subject = { search: [state.text.trim(), index], indices: ['Indices'], console: ['Console'] }[state.view]
    document.title = [...subject, 'Limber'].filter(Boolean).join(' · ')
  }, [state.view, state.text, index])

  return (
    <>
      <TopBar index={index} catalogue={catalogue.value ?? []} isReadOnly={settings.isReadOnly} />
      <main>
        <View index={index} settings={settings} catalogue={catalogue} />
      </main>
    </>
  )
}

function View({
  index,
  settings,
  catalogue,
}: {
  index: string | undefined
  settings: PageSettings
  catalogue: Load<IndexEntry[]>
}) {
  const { view } = useNavigation().state
  if (view === 'console') return <ConsoleView index={index} settings={settings} />
  if (view === 'search' && index) return <SearchView key={index} index={index} settings={settings} />
  if (catalogue.error) return <Failure error={catalogue.error} retry={catalogue.retry} />
  if (!catalogue.value) return <Skeleton rows={4} />
  return <IndicesView catalogue={catalogue.value} settings={settings} refresh={catalogue.retry} />
}

/** The one that the server has just loaded, if it is still there, else the first that can be searched. */
function firstIndex(catalogue: readonly IndexEntry[], { index }: PageSettings): string | undefined {
  const open = catalogue.filter(({ name, isClosed }) => !isClosed && (name === index || !name.startsWith('.')))
  const names = open.flatMap(({ name, aliases }) => [name, ...aliases])
  return names.find((name) => name === index) ?? names.at(0)
}
