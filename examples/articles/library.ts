import { createHash } from 'node:crypto'
import { type Client, type DocumentOf, defineIndex, field, type IndexHandle, q, sort } from 'limber-search'

// The standard analyzer makes a word of each Chinese character, so Chinese is found by phrase, with no dictionary.
const articles = defineIndex('articles', {
  url: field.keyword({ ignore_above: 2000 }),
  title: field.text(),
  passages: field.text().array(),
})

export type Article = DocumentOf<typeof articles>

/** Noncharacters, which no stored text holds, so an article cannot pass its own words off as matches. */
const [MATCH_START, MATCH_END] = ['\ufdd0', '\ufdd1']

export class Library {
  static async open(client: Client): Promise<Library> {
    const index = client.index(articles)
    await index.ensure()
    return new Library(index)
  }

  private constructor(private readonly index: IndexHandle<typeof articles.fields>) {}

  has(url: URL): Promise<boolean> {
    return this.index.exists(idOf(url.href))
  }

  /** Whether it was new. An article is one document, so a crash leaves it whole or absent. */
  async add(article: Article): Promise<boolean> {
    const { result } = await this.index.put(idOf(article.url), article, { refresh: true })
    return result === 'created'
  }

  /** The best articles, each with its best passages. All the words must be there, and the whole phrase counts extra. */
  async search(phrase: string): Promise<Article[]> {
    const containing = (text: string) => q.multiMatch(['title^2', 'passages'], text, { type: 'phrase' })
    // The segmenter knows where Chinese words end, which the characters alone do not show.
    const words = [...new Intl.Segmenter('zh', { granularity: 'word' }).segment(phrase)].filter(
      (part) => part.isWordLike,
    )
    const { hits } = await this.index.search({
      query: q.bool({ must: words.map((word) => containing(word.segment)), should: containing(phrase) }),
      sort: [sort.score(), sort.asc('url')],
      _source: ['url', 'title'],
      highlight: {
        pre_tags: [MATCH_START],
        post_tags: [MATCH_END],
        // Without this, one article of more than a million characters would fail every search that finds it.
        max_analyzed_offset: 999_999,
        fields: {
          title: { number_of_fragments: 0 },
          passages: { number_of_fragments: 2, fragment_size: 160, order: 'score', no_match_size: 160 },
        },
      },
    })
    return hits.hits.map(({ _source, highlight }) => ({
      url: _source.url,
      title: highlight?.title?.[0] ?? _source.title,
      passages: highlight?.passages ?? [],
    }))
  }
}

/** Puts `before` and `after` round each run of matches in a result of `search`. */
export function markMatches(text: string, before: string, after: string): string {
  return text
    .replaceAll(MATCH_END + MATCH_START, '')
    .replaceAll(MATCH_START, before)
    .replaceAll(MATCH_END, after)
}

/** An id may have 512 bytes, and a URL may have more. */
function idOf(url: string): string {
  return createHash('sha256').update(url).digest('base64url')
}
