import { useEffect, useRef, useState } from 'preact/hooks'
import { counted } from '../../protocol/counts.js'
import type { PageSettings } from '../../server/page-settings.js'
import { loadProfile, type Profile } from '../model/profile.js'
import { type Results, search } from '../model/search.js'
import { addressOf, BLANK, filterCount } from '../model/state.js'
import { Link, useNavigation } from '../navigation.js'
import { Drawer } from '../parts/drawer.js'
import { Failure, Skeleton } from '../parts/notice.js'
import { type Load, useLoad } from '../use-load.js'
import { DocumentDrawer } from './document-drawer.js'
import { Facets } from './facets.js'
import { RequestDrawer } from './request-drawer.js'
import { ResultList } from './result-list.js'
import { SearchBox } from './search-box.js'
import { ActiveFilters, Toolbar } from './toolbar.js'

/** Keys that come closer together than this share one search. */
const TYPING_PAUSE_MS = 60

export function SearchView({ index, settings }: { index: string; settings: PageSettings }) {
  const profile = useLoad(index, (api) => loadProfile(api, index))
  const scope = profile.value?.total ? `${counted(profile.value.total, 'document')} in ` : ''
  return (
    <>
      <h1 class="unseen">Search {index}</h1>
      <SearchBox placeholder={`Search ${scope}${index}`} />
      <SearchArea profile={profile} settings={settings} />
    </>
  )
}

function SearchArea({ profile, settings }: { profile: Load<Profile>; settings: PageSettings }) {
  if (!profile.error) return profile.value ? <Searching profile={profile.value} settings={settings} /> : <Loading />
  return (
    <Failure error={profile.error} retry={profile.retry}>
      <Link class="button" to={{ ...BLANK, view: 'indices' }}>
        See the indices
      </Link>
    </Failure>
  )
}

function Loading() {
  return (
    <div class="search-layout">
      <div class="sidebar" aria-hidden="true">
        <Skeleton rows={3} />
      </div>
      <Skeleton rows={6} />
    </div>
  )
}

function Searching({ profile, settings }: { profile: Profile; settings: PageSettings }) {
  const { state, go } = useNavigation()
  const [showsFilters, setShowsFilters] = useState(false)
  const { value: results, error, isLoading, retry } = useResults(profile)
  // An address that is passed on must name its index, as the one that the page opens on can change.
  useEffect(() => {
    if (state.index === '') go({ index: profile.index }, 'in place')
  }, [state.index])
  useEffect(() => {
    if (document.activeElement?.closest('.pager')) document.querySelector<HTMLElement>('.hit h2 a')?.focus()
    scrollTo({ top: 0 })
  }, [results?.state.page])

  const failure = error !== undefined && (
    <Failure error={error} retry={retry}>
      <Link class="button" to={{ ...BLANK, index: profile.index }}>
        Start over
      </Link>
    </Failure>
  )
  if (!results) return failure || <Loading />
  const hasFacets = profile.columns.size > 0 && (profile.total > 0 || filterCount(state) > 0)
  const facets = <Facets profile={profile} facets={results.facets} />
  return (
    <div class="search-layout" aria-busy={isLoading}>
      <section class="results" aria-label="Results">
        {!failure && (
          <Toolbar
            profile={profile}
            results={results}
            showFilters={hasFacets ? () => setShowsFilters(true) : undefined}
          />
        )}
        <ActiveFilters profile={profile} />
        {failure || <ResultList profile={profile} results={results} />}
      </section>
      {hasFacets && !showsFilters && (
        <section class="sidebar" aria-label="Filters">
          {facets}
        </section>
      )}
      {showsFilters && (
        <Drawer title="Filters" onClose={() => setShowsFilters(false)}>
          {facets}
          <button type="button" class="button primary pinned" onClick={() => setShowsFilters(false)}>
            Show {counted(results.total, 'result')}
          </button>
        </Drawer>
      )}
      {state.document && <DocumentDrawer key={state.document.id} profile={profile} {...state.document} />}
      {state.code && (
        <RequestDrawer index={profile.index} request={results.request} language={state.code} settings={settings} />
      )}
    </div>
  )
}

function useResults(profile: Profile) {
  const { state } = useNavigation()
  const lastText = useRef(state.text)
  return useLoad<Results>(addressOf({ ...state, index: '', document: undefined, code: undefined }), async (api) => {
    const isTyping = lastText.current !== state.text
    lastText.current = state.text
    if (isTyping) await new Promise((resume) => setTimeout(resume, TYPING_PAUSE_MS))
    return search(api, profile, state)
  })
}
