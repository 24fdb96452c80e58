import { useEffect, useRef } from 'preact/hooks'
import { LONGEST_TEXT } from '../model/text-query.js'
import { useNavigation } from '../navigation.js'
import { Icon } from '../parts/icon.js'

export function SearchBox({ placeholder }: { placeholder: string }) {
  const { state, go } = useNavigation()
  const input = useRef<HTMLInputElement>(null)
  useEffect(() => {
    // On a phone the keyboard would cover the results, and a reader who is choosing an index should keep the menu.
    if (matchMedia('(pointer: fine)').matches && !document.activeElement?.matches('select')) input.current?.focus()
    const listener = (event: KeyboardEvent): void => moveFocus(event, input.current as HTMLInputElement)
    addEventListener('keydown', listener)
    return () => removeEventListener('keydown', listener)
  }, [])

  const type = (text: string): void => go({ text, page: 1 }, 'typing')
  const clear = (): void => {
    go({ text: '', page: 1 })
    input.current?.focus()
  }
  return (
    <search class="search-box">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        aria-keyshortcuts="/"
        placeholder={placeholder}
        value={state.text}
        maxLength={LONGEST_TEXT}
        dir="auto"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={({ currentTarget }) => type(currentTarget.value)}
      />
      {state.text === '' ? (
        <kbd>/</kbd>
      ) : (
        <button type="button" class="icon-button" aria-label="Clear the search" onClick={clear}>
          <Icon name="close" />
        </button>
      )}
    </search>
  )
}

/** A slash goes to the box, and the arrows go between it and the results. */
function moveFocus(event: KeyboardEvent, box: HTMLInputElement): void {
  const target = event.target as HTMLElement
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || target.closest('dialog')) return
  const stops = [box, ...document.querySelectorAll<HTMLElement>('.hit h2 a')]
  const place = stops.indexOf(target)
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
  const isSlash = event.key === '/' && !target.matches('input:not([type=checkbox], [type=range]), select')
  const next = isSlash ? box : step && place >= 0 && stops[place + step]
  if (!next) return
  event.preventDefault()
  next.focus()
  if (isSlash) box.select()
}
