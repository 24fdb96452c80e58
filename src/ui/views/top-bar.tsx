import { useLayoutEffect, useState } from 'preact/hooks'
import type { IndexEntry } from '../model/catalogue.js'
import { BLANK } from '../model/state.js'
import { Link, useNavigation } from '../navigation.js'
import { Menu } from '../parts/choice.js'
import { Icon } from '../parts/icon.js'

const VIEWS = [
  ['search', 'Search'],
  ['indices', 'Indices'],
  ['console', 'Console'],
] as const
const THEME_KEY = 'limber-theme'

export function TopBar({
  index,
  catalogue,
  isReadOnly,
}: {
  index: string | undefined
  catalogue: readonly IndexEntry[]
  isReadOnly: boolean
}) {
  const { state, go } = useNavigation()
  const listed = catalogue.filter(({ isClosed }) => !isClosed).flatMap(({ name, aliases }) => [name, ...aliases])
  return (
    <header class="top-bar">
      <Link class="brand" to={{ ...BLANK, index: state.index }} label="Limber">
        <img src={`${location.origin}${location.pathname}/icon.svg`} alt="" width="26" height="26" />
        <span>Limber</span>
      </Link>
      {index && (
        <Menu label="Index" face={index} value={index} onChange={(chosen) => go({ ...BLANK, index: chosen })}>
          {[...new Set([...listed, index])].map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </Menu>
      )}
      {isReadOnly && <span class="tag">Read-only</span>}
      <nav aria-label="Views">
        {VIEWS.map(([view, label]) => (
          <Link key={view} to={{ view }} isCurrent={state.view === view}>
            {label}
          </Link>
        ))}
      </nav>
      <ThemeSwitch />
    </header>
  )
}

/** The page follows the system until it is switched, and again once it is switched back. */
function ThemeSwitch() {
  const [theme, setTheme] = useState(() => withStorage((storage) => storage.getItem(THEME_KEY)) ?? '')
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme
    withStorage((storage) => (theme ? storage.setItem(THEME_KEY, theme) : storage.removeItem(THEME_KEY)))
  }, [theme])
  const toggle = (): void => {
    const opposite = matchMedia('(prefers-color-scheme: dark)').matches ? 'light' : 'dark'
    setTheme(theme === opposite ? '' : opposite)
  }
  return (
    <button type="button" class="icon-button" aria-label="Switch between light and dark" onClick={toggle}>
      <Icon name="theme" />
    </button>
  )
}

/** A browser that blocks cookies throws at the mention of `localStorage`. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage)
  } catch {
    return undefined
  }
}
