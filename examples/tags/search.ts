import { setTimeout as sleep } from 'node:timers/promises'
import { type Client, defineIndex, field, type IndexHandle, q, sort } from 'limber-search'
import type { Tag, TagDatabase } from './database.js'

const tags = defineIndex('tags', {
  tag_id: field.long(),
  // The standard analyzer makes a word of each Chinese character, so a phrase matches anywhere in a Chinese name.
  // This is also the mapping that a write would make by itself, if it came to a lost index before `ensure` did.
  name: field.text({ fields: { keyword: field.keyword({ ignore_above: 256 }) } }),
})

const MOST_MATCHES = 100
const CATCH_UP_INTERVAL = 1000
const AUDIT_INTERVAL = 10_000
/** The longest that a new tag, or the start of the server, waits for an index that does not answer. */
const PATIENCE = 2000

/**
 * A copy of the tags, for searching. A tag is marked as indexed only after the index has acknowledged it, and a loop
 * sends every tag that is not marked. So after a crash or an outage a tag may be sent twice, but is never missed.
 */
export class TagSearch {
  private readonly stopping = new AbortController()
  private following: Promise<void> | undefined
  private nextAudit = 0

  static async start(client: Client, database: TagDatabase): Promise<TagSearch> {
    const search = new TagSearch(client.index(tags), database)
    const firstRound = search.catchUp()
    search.following = firstRound.then(() => search.follow())
    await Promise.race([firstRound, sleep(PATIENCE, undefined, { ref: false })])
    return search
  }

  private constructor(
    private readonly index: IndexHandle<typeof tags.fields>,
    private readonly database: TagDatabase,
  ) {}

  async find(keyword: string): Promise<Tag[]> {
    const { hits } = await this.index.search({
      query: q.bool({
        should: [
          q.matchPhrasePrefix('name', keyword, { max_expansions: 500 }),
          // These two see punctuation, which the analyzer drops. They find ":-)", and put "C++" before "C#".
          q.prefix('name.keyword', keyword, { case_insensitive: true }),
          q.term('name.keyword', keyword, { boost: 10 }),
        ],
      }),
      sort: [sort.score(), sort.asc('tag_id')],
      size: MOST_MATCHES,
    })
    return hits.hits.map((hit) => hit._source)
  }

  /** Makes the tag searchable at once if it can, and otherwise leaves it to the loop. */
  async tryToAdd(tag: Tag): Promise<void> {
    try {
      await this.index.put(tag.tag_id, tag, { refresh: true, timeout: PATIENCE, retries: 0 })
      await this.database.markIndexed(tag)
    } catch (error) {
      console.error(`Tag ${tag.tag_id} will be indexed later: ${error}`)
    }
  }

  async stop(): Promise<void> {
    this.stopping.abort()
    await this.following
  }

  private async follow(): Promise<void> {
    const { signal } = this.stopping
    while (await sleep(CATCH_UP_INTERVAL, true, { signal }).catch(() => false)) await this.catchUp()
  }

  private async catchUp(): Promise<void> {
    const { signal } = this.stopping
    try {
      if (Date.now() >= this.nextAudit) await this.audit()
      for (;;) {
        const batch = await this.database.someUnindexed()
        if (batch.length === 0) return
        await this.index.bulk(batch, {
          id: (tag) => tag.tag_id,
          onSuccess: ({ document }) => this.database.markIndexed(document),
          refresh: true,
          // This loop does the retrying, so that an index that comes back is audited first.
          retryFor: 0,
          signal,
        })
      }
    } catch (error) {
      this.nextAudit = 0
      if (!signal.aborted) console.error(`Search is behind the database, and will catch up: ${error}`)
    }
  }

  /** An index that is new, emptied or restored from a backup lacks tags that are marked. All are then sent again. */
  private async audit(): Promise<void> {
    const { signal } = this.stopping
    await this.index.ensure({ signal })
    const expected = await this.database.countIndexed()
    await this.index.refresh({ signal })
    if ((await this.index.count(q.matchAll(), { signal })) < expected) await this.database.markAllUnindexed()
    this.nextAudit = Date.now() + AUDIT_INTERVAL
  }
}
