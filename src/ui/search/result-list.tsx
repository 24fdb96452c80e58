import { counted, formatCount } from '../../protocol/counts.js'
import type { Card } from '../model/card.js'
import type { Piece } from '../model/excerpt.js'
import { labelOf } from '../model/fields.js'
import type { Profile } from '../model/profile.js'
import type { Results } from '../model/search.js'
import { LAST_PAGE, PAGE_SIZE } from '../model/search-request.js'
import { filterCount, NO_FILTERS, type PageState } from '../model/state.js'
import { Link } from '../navigation.js'
import { Icon, type IconName } from '../parts/icon.js'
import { Notice } from '../parts/notice.js'

export function ResultList({ profile, results }: { profile: Profile; results: Results }) {
  const { cards, leniency, warnings, state, total } = results
  const text = <strong dir="auto">{state.text.trim()}</strong>
  return (
    <>
      {warnings.map((warning) => (
        <p key={warning} class="remark warning">
          {warning}
        </p>
      ))}
      {total > 0 && leniency === 'typos' && <p class="remark">Including close spellings of {text}.</p>}
      {total > 0 && leniency === 'some words' && (
        <p class="remark">Nothing has all of {text}. These have a part of it.</p>
      )}
      {cards.length === 0 ? (
        <NoResults results={results} />
      ) : (
        <>
          <ol class="hits">
            {cards.map((card) => (
              <HitCard key={`${card.index} ${card.id}`} card={card} spansIndices={profile.spansIndices} />
            ))}
          </ol>
          <Pager page={Math.min(state.page, LAST_PAGE)} total={total} />
        </>
      )}
    </>
  )
}

function HitCard({
  card: { id, index, title, summary, figure, details },
  spansIndices,
}: {
  card: Card
  spansIndices: boolean
}) {
  return (
    <li class="hit">
      <div>
        <h2 dir="auto">
          <Link to={{ document: { id, index: spansIndices ? index : '' } }}>{marked(title)}</Link>
        </h2>
        {summary.length > 0 && <p dir="auto">{marked(summary)}</p>}
        {details.length > 0 && (
          <dl>
            {details.map(({ name, pieces }) => (
              <div key={name}>
                <dt>{labelOf(name)}</dt> <dd dir="auto">{marked(pieces)}</dd>
              </div>
            ))}
          </dl>
        )}
      </div>
      {figure && (
        <dl class="figure">
          <dt>{labelOf(figure.name)}</dt>
          <dd>{marked(figure.pieces)}</dd>
        </dl>
      )}
    </li>
  )
}

function marked(pieces: readonly Piece[]) {
  return pieces.map(({ text, isMatch }, place) => (isMatch ? <mark key={place}>{text}</mark> : text))
}

function NoResults({ results: { state, total, unfiltered } }: { results: Results }) {
  const notice = (icon: IconName, title: string, advice: string, action: string, to: Partial<PageState>) => (
    <Notice icon={icon} title={title}>
      <p>{advice}</p>
      <Link class="button" to={to}>
        {action}
      </Link>
    </Notice>
  )
  const text = state.text.trim()
  if (total > 0)
    return notice(
      'stack',
      'This page is past the end',
      `The search has ${counted(total, 'result')}.`,
      'Go to the first page',
      { page: 1 },
    )
  if (text !== '' && unfiltered === 0) {
    return notice(
      'search',
      `Nothing matches “${text}”`,
      'No close spelling does either. Try another word, or the start of one.',
      'Clear the search',
      { text: '', page: 1 },
    )
  }
  if (filterCount(state) === 0)
    return notice(
      'stack',
      'This index is empty',
      'Documents show here once they are written and refreshed.',
      'Open the console',
      { view: 'console' },
    )
  const advice =
    text === '' ? 'No document passes them all.' : `Without them, the search has ${counted(unfiltered, 'result')}.`
  return notice('filter', 'Nothing is left by these filters', advice, 'Clear the filters', NO_FILTERS)
}

function Pager({ page, total }: { page: number; total: number }) {
  const last = Math.min(LAST_PAGE, Math.ceil(total / PAGE_SIZE))
  if (last < 2) return null
  const middle = Math.max(2, Math.min(page, last - 1))
  const pages = [...new Set([1, middle - 1, middle, middle + 1, last])].filter((number) => number <= last)
  const isCutShort = page === LAST_PAGE && total > LAST_PAGE * PAGE_SIZE
  return (
    <nav class="pager" aria-label="Pages">
      <p>
        {formatCount((page - 1) * PAGE_SIZE + 1)}–{formatCount(Math.min(total, page * PAGE_SIZE))} of{' '}
        {formatCount(total)}
        {isCutShort && '. Narrow the search to see the rest.'}
      </p>
      {page > 1 && (
        <Link to={{ page: page - 1 }} label="Previous page">
          <Icon name="left" />
        </Link>
      )}
      {pages.flatMap((number, place) => [
        number > pages[place - 1] + 1 && <span key={`before ${number}`}>…</span>,
        <Link key={number} to={{ page: number }} isCurrent={number === page} label={`Page ${number}`}>
          {number}
        </Link>,
      ])}
      {page < last && (
        <Link to={{ page: page + 1 }} label="Next page">
          <Icon name="right" />
        </Link>
      )}
    </nav>
  )
}
