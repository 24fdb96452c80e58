import { useEffect, useRef, useState } from 'preact/hooks'
import type { PageSettings } from '../../server/page-settings.js'
import { indented, parseRequest } from '../model/console-request.js'
import { useNavigation } from '../navigation.js'
import { Code } from '../parts/code.js'
import { Icon } from '../parts/icon.js'
import { Failure, Notice, Skeleton } from '../parts/notice.js'
import { type RawReply, send } from '../server.js'

type Outcome = { readonly reply: RawReply; readonly milliseconds: number } | { readonly error: unknown } | 'waiting'

/** A request is sent only when the reader says so: its text comes from the address, which anyone can write. */
export function ConsoleView({ index, settings }: { index: string | undefined; settings: PageSettings }) {
  const { state, go } = useNavigation()
  const [outcome, setOutcome] = useState<Outcome>()
  const running = useRef<AbortController | undefined>(undefined)
  useEffect(() => () => running.current?.abort(), [])
  const examples = examplesFor(index)
  const text = state.consoleText ?? examples.Search

  const run = async (): Promise<void> => {
    running.current?.abort()
    running.current = new AbortController()
    const { signal } = running.current
    const started = performance.now()
    setOutcome('waiting')
    try {
      const reply = await send(parseRequest(text), signal)
      if (!signal.aborted) setOutcome({ reply, milliseconds: Math.round(performance.now() - started) })
    } catch (error) {
      if (!signal.aborted) setOutcome({ error })
    }
  }
  return (
    <>
      <div class="console-head">
        <h1>Console</h1>
        {Object.entries(examples).map(([name, consoleText]) => (
          <button key={name} type="button" class="button small" onClick={() => go({ consoleText })}>
            {name}
          </button>
        ))}
      </div>
      <div class="console">
        <section class="pane">
          <div class="pane-head">
            <label for="request">Request</label>
            <span class="hint">{settings.isReadOnly ? 'Writes are refused' : 'Writes take effect'}</span>
            <button
              type="button"
              class="button primary small"
              onClick={run}
              aria-keyshortcuts="Control+Enter Meta+Enter"
            >
              <Icon name="play" /> Send
            </button>
          </div>
          <textarea
            id="request"
            value={text}
            spellcheck={false}
            autocapitalize="off"
            onInput={({ currentTarget }) => go({ consoleText: currentTarget.value }, 'console')}
            onKeyDown={({ key, ctrlKey, metaKey, repeat }) =>
              key === 'Enter' && (ctrlKey || metaKey) && !repeat && run()
            }
          />
        </section>
        <section class="pane">
          <div class="pane-head">
            <h2>Response</h2>
            <span class="hint" role="status">
              {typeof outcome === 'object' && 'reply' in outcome && (
                <>
                  <span class={outcome.reply.status < 400 ? 'tag good' : 'tag bad'}>{outcome.reply.status}</span>{' '}
                  {outcome.milliseconds} ms
                </>
              )}
            </span>
          </div>
          <Response outcome={outcome} />
        </section>
      </div>
    </>
  )
}

function Response({ outcome }: { outcome: Outcome | undefined }) {
  if (outcome === 'waiting') return <Skeleton rows={3} />
  if (outcome === undefined) {
    return (
      <Notice icon="code" title="Send any request">
        <p>
          Write a method and a path, with a body below if it needs one. <kbd>Ctrl</kbd> <kbd>Enter</kbd> sends it.
        </p>
      </Notice>
    )
  }
  if ('error' in outcome) return <Failure error={outcome.error} />
  const { text, isJson } = outcome.reply
  return <Code text={isJson ? indented(text) : text} label="Response" language={isJson ? 'json' : undefined} />
}

function examplesFor(index: string | undefined) {
  const path = index ? `/${encodeURIComponent(index)}` : ''
  return {
    Search: `GET ${path}/_search\n{\n  "query": { "match_all": {} },\n  "size": 3\n}`,
    Mapping: `GET ${path}/_mapping`,
    Analyze: 'POST /_analyze\n{\n  "analyzer": "standard",\n  "text": "The quick brown fox"\n}',
    Health: 'GET /_cluster/health',
  }
}
