import type { ComponentChildren } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { Icon } from './icon.js'

/** Beyond this, an element for each token would make the page slow. */
const LONGEST_COLOURED = 100_000
const TOKENS = {
  json: /(?<string>"[^"\\\n]*(?:\\.[^"\\\n]*)*")(?<colon>:)?|(?<literal>(?<![\w./:])(?:-?\d[\d.e+-]*|true|false|null)\b)/g,
  typescript:
    /(?<string>'[^'\\\n]*(?:\\.[^'\\\n]*)*')(?<colon>:)?|\b(?<keyword>import|const|await|from(?= '))\b|(?<literal>(?<!\w)(?:-?\d[\d.e+-]*n?|true|false)\b)/g,
}

export function Code({ text, label, language }: { text: string; label: string; language?: keyof typeof TOKENS }) {
  const block = useRef<HTMLPreElement>(null)
  const [isCopied, setCopied] = useState(false)
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), 1600)
    return () => clearTimeout(timer)
  }, [isCopied])

  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text)
      setCopied(true)
    } catch {
      // A page that is served over plain HTTP from another machine has no clipboard API.
      getSelection()?.selectAllChildren(block.current as HTMLElement)
      setCopied(document.execCommand('copy'))
    }
  }
  return (
    <figure class="code" aria-label={label}>
      <button type="button" class="button small" onClick={copy} aria-live="polite">
        <Icon name={isCopied ? 'check' : 'copy'} />
        {isCopied ? 'Copied' : 'Copy'}
      </button>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <pre ref={block} tabIndex={0}>
        {language && text.length <= LONGEST_COLOURED ? coloured(text, TOKENS[language]) : text}
      </pre>
    </figure>
  )
}

function coloured(text: string, tokens: RegExp): ComponentChildren {
  const parts: ComponentChildren[] = []
  let place = 0
  for (const { 0: token, index, groups = {} } of text.matchAll(tokens)) {
    const kind = groups.colon ? 'key' : ['string', 'keyword', 'literal'].find((name) => groups[name])
    parts.push(text.slice(place, index), <span class={kind}>{token}</span>)
    place = index + token.length
  }
  return [...parts, text.slice(place)]
}
