import { type ComponentChildren, createContext } from 'preact'
import { useContext, useEffect, useRef, useState } from 'preact/hooks'
import { addressOf, BLANK, type PageState, stateOf } from './model/state.js'

type Gesture = 'typing' | 'console' | 'sliding' | 'in place'

interface Navigation {
  readonly state: PageState
  /**
   * Changes that follow one another under the same `gesture`, as keystrokes do, are one step of the history.
   * One that is `in place` is no step at all.
   */
  go(change: Partial<PageState>, gesture?: Gesture): void
}

const NavigationContext = createContext<Navigation>({ state: BLANK, go() {} })

export function useNavigation(): Navigation {
  return useContext(NavigationContext)
}

/** Keeps the page's state in the address bar. */
export function Navigator({ children }: { children: ComponentChildren }) {
  const [state, setState] = useState(() => stateOf(location))
  // A change builds on the last one, which may not have been rendered yet.
  const latest = useRef(state)
  latest.current = state
  const lastGesture = useRef<Gesture | undefined>(undefined)
  useEffect(() => {
    const follow = (): void => {
      lastGesture.current = undefined
      setState(stateOf(location))
    }
    addEventListener('popstate', follow)
    return () => removeEventListener('popstate', follow)
  }, [])

  const go: Navigation['go'] = (change, gesture) => {
    const next = { ...latest.current, ...change }
    const address = addressOf(next)
    const continues = gesture === 'in place' || (gesture !== undefined && gesture === lastGesture.current)
    const isSameStep = continues || address === addressOf(latest.current)
    lastGesture.current = gesture
    latest.current = next
    setState(next)
    history[isSameStep ? 'replaceState' : 'pushState'](null, '', address)
  }
  return <NavigationContext.Provider value={{ state, go }}>{children}</NavigationContext.Provider>
}

interface LinkProps {
  readonly to: Partial<PageState>
  readonly class?: string
  readonly label?: string
  readonly isCurrent?: boolean
  readonly children: ComponentChildren
}

/** A real link, which can be copied or opened in a new tab, and which is followed without loading the page again. */
export function Link({ to, class: className, label, isCurrent, children }: LinkProps) {
  const { state, go } = useNavigation()
  const follow = (event: MouseEvent): void => {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return
    event.preventDefault()
    go(to)
  }
  return (
    <a
      href={addressOf({ ...state, ...to })}
      class={className}
      aria-label={label}
      aria-current={isCurrent ? 'page' : undefined}
      onClick={follow}
    >
      {children}
    </a>
  )
}
