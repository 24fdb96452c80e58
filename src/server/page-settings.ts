/** What the page is told of its server. Whoever may open the page can read it, so it holds no secret. */
export interface PageSettings {
  /** The index that the page opens on. */
  readonly index: string | undefined
  readonly isReadOnly: boolean
  readonly isCluster: boolean
  /** What the code that the page offers must send. */
  readonly credentials: 'password' | 'apiKey' | undefined
}
