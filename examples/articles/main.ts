import { parseArgs } from 'node:util'
import { connect } from 'limber-search'
import { z } from 'zod'
import { check, line, wholeNumber } from '../plumbing/input.js'
import { listen, stopSignal } from '../plumbing/server.js'
import { readSettings } from '../plumbing/settings.js'
import { Library, markMatches } from './library.js'

const USAGE = `Usage: npm run example:articles -- [COMMAND]

  index [URL]      Indexes the articles of a listing or a feed
    --pages N      How many of its pages to walk (5)
    --workers N    How many articles to fetch at a time (3)
  search PHRASE    Prints the passages that match best

With no URL it crawls a sample site that it serves itself. With no command it does that, and then searches it.`

const commandLine = z.object({
  url: z.url({ protocol: /^https?$/, error: 'must start with http:// or https://' }).optional(),
  pages: wholeNumber(1, 10_000).default(5),
  workers: wholeNumber(1, 16).default(3),
})

const { values, positionals } = parseArgs({
  options: { pages: { type: 'string' }, workers: { type: 'string' }, help: { type: 'boolean' } },
  allowPositionals: true,
})
const [command, ...operands] = positionals
const settings = readSettings('articles', 9802)

if (values.help) {
  console.log(USAGE)
} else if (command === undefined) {
  await withLibrary(async (library) => {
    await index(library)
    for (const phrase of ['boiling water', '绿茶']) {
      console.log(`\n$ npm run example:articles -- search ${phrase}`)
      await search(library, phrase)
    }
  })
} else if (command === 'index' && operands.length <= 1) {
  await withLibrary(index)
} else if (command === 'search' && operands.length > 0) {
  await withLibrary((library) => search(library, check(line(100), operands.join(' '), 'the phrase')))
} else {
  console.error(USAGE)
  process.exitCode = 2
}

async function withLibrary(work: (library: Library) => Promise<void>): Promise<void> {
  const client = await connect(settings.location)
  try {
    await work(await Library.open(client))
  } finally {
    await client.close()
  }
}

async function index(library: Library): Promise<void> {
  const { url, ...limits } = check(commandLine, { ...values, url: operands[0] })
  // The parsers take a second to load, which a search need not wait for.
  const [{ crawl }, { sampleSite }] = await Promise.all([import('./crawl.js'), import('./sample-site.js')])
  const site = url ? { url, close: async () => {} } : await listen(sampleSite(), settings)
  const counts = { added: 0, known: 0, skipped: 0, failed: 0 }
  try {
    await crawl(new URL(site.url), library, {
      ...limits,
      signal: stopSignal(),
      report(outcome, url, detail) {
        counts[outcome]++
        if (outcome !== 'known') console.log(`${outcome.padEnd(8)}${url}  ${detail}`)
      },
    })
  } finally {
    await site.close()
    console.log(`${counts.added} added, ${counts.known} known, ${counts.skipped} skipped, ${counts.failed} failed`)
  }
  if (counts.failed > 0) process.exitCode = 1
}

async function search(library: Library, phrase: string): Promise<void> {
  const [before, after] = process.stdout.hasColors?.() ? ['\x1b[1;33m', '\x1b[0m'] : ['[', ']']
  const matches = await library.search(phrase)
  if (matches.length === 0) console.log('No article matches.')
  for (const [place, { title, url, passages }] of matches.entries()) {
    const lines = [`${place + 1}. ${title}`, url, ...passages].join('\n   ')
    console.log(`\n${markMatches(lines, before, after)}`)
  }
}
