const PATHS = {
  search: 'M17 10.5a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0ZM15.3 15.3 20 20',
  close: 'm6.5 6.5 11 11m0-11-11 11',
  code: 'm8.5 7-5 5 5 5m7-10 5 5-5 5',
  filter: 'M4 7h16M7 12h10m-7 5h4',
  copy: 'M9 9h11v11H9zM15 5V4H4v11h1',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  down: 'm7 10 5 5 5-5',
  left: 'm14 7-5 5 5 5',
  right: 'm10 7 5 5-5 5',
  theme: 'M20 14.2A8.2 8.2 0 0 1 9.8 4 8.2 8.2 0 1 0 20 14.2Z',
  alert: 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0Zm-9-4.5V13m0 3.4v.1',
  stack: 'm12 4 9 4.5-9 4.5-9-4.5Zm-9 8.5 9 4.5 9-4.5M3 16.5l9 4.5 9-4.5',
  play: 'M8 5.5v13l10.5-6.5Z',
}

export type IconName = keyof typeof PATHS

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  )
}
