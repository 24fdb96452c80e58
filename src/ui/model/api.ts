/** A call of the Elasticsearch API: a POST if there is a body, else a GET. An error status rejects. */
export type Api = <Reply>(path: string, body?: object | readonly object[]) => Promise<Reply>

/** An index's name comes from the address bar, and must not turn the page's reads into calls of some other route. */
export function indexPath(index: string): string {
  if (/^(_|\.\.?$)/.test(index)) throw new Error(`“${index}” cannot be the name of an index.`)
  return `/${encodeURIComponent(index)}`
}
