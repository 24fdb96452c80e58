import type { Checked } from '../protocol/checked.js'
import { type ResponseError, UsageError } from '../protocol/errors.js'
import type { StoredDocument, WriteResult } from '../protocol/replies.js'
import type { CountRequest, ScanBody, SearchBody } from '../protocol/search.js'
import type { Hit, SearchResult } from '../protocol/search-result.js'
import { BatchingIndexer } from './bulk/batching-indexer.js'
import type { BulkAction, BulkIndexer, BulkIndexerOptions, BulkOptions, BulkStats } from './bulk/bulk-types.js'
import {
  deleteDocument,
  documentExists,
  getDocument,
  type Id,
  type ModifyOptions,
  modifyDocument,
  type PutOptions,
  putDocument,
  type ReadOptions,
  type UpdateOptions,
  updateDocument,
  type WriteOptions,
} from './documents.js'
import { type EnsureResult, ensure } from './ensure.js'
import type { IndexContext } from './index-context.js'
import { known } from './known-options.js'
import type { FieldDefinitions } from './mapping/field-type.js'
import type { ChangesIn, DocumentIn, SchemaIn } from './mapping/inference.js'
import { type MigrateOptions, type MigrateResult, migrate } from './migrate.js'
import type { CallOptions } from './requester.js'
import { type ScanOptions, scan } from './scan.js'
import { count, multiSearch, type SearchOptions, search } from './searching.js'

type Stored<Fields extends FieldDefinitions> = DocumentIn<Fields, 'read'>
type Input<Fields extends FieldDefinitions> = DocumentIn<Fields, 'write'>
type Result<Fields extends FieldDefinitions, Body> = SearchResult<
  Known<Body>,
  SchemaIn<Fields>,
  DocumentIn<Fields, 'hit'>
>
/** A body of type `any`, as from `JSON.parse`, may ask for anything. */
type Known<Body> = 0 extends 1 & Body ? SearchBody : Body
type ResultOrError<Fields extends FieldDefinitions, Body> =
  (Result<Fields, Body> & { error?: undefined }) | { error: ResponseError }

/** What `bulk` takes in place of a whole document. */
type EnoughFor<Action, Fields extends FieldDefinitions> = [Action] extends ['delete']
  ? object | Id
  : [Action] extends ['update']
    ? ChangesIn<Fields>
    : never

/** One index, typed by its definition. Get one from `client.index`. */
export class IndexHandle<Fields extends FieldDefinitions = FieldDefinitions> {
  /** @internal */
  constructor(private readonly index: IndexContext) {}

  get name(): string {
    return this.index.definition.name
  }

  /**
   * Creates the index, or adds the definition's new fields to it. Safe to call at every start, and from several
   * processes at once. A change that needs the documents indexed again is a `MappingConflictError`.
   */
  async ensure(options: CallOptions = {}): Promise<EnsureResult> {
    return ensure(this.index, known('ensure', options))
  }

  /**
   * Rebuilds the index to its definition as `name_v2` (then `_v3`), and points the alias `name` at it. Reads go on
   * throughout. Writes are refused with status 403 until it ends. If it fails, all is put back as it was.
   */
  async migrate(options: MigrateOptions<Input<Fields>> = {}): Promise<MigrateResult> {
    return migrate(this.index, known('migrate', options))
  }

  /** The document under `_source`, with its version, or undefined. It sees every write at once, refreshed or not. */
  async get(id: Id, options: ReadOptions = {}): Promise<StoredDocument<Stored<Fields>> | undefined> {
    return getDocument(this.index, id, known('get', options)) as Promise<never>
  }

  async exists(id: Id, options: ReadOptions = {}): Promise<boolean> {
    return documentExists(this.index, id, known('exists', options))
  }

  /** Stores the document, in place of any with that id. */
  async put(id: Id, document: Input<Fields>, options: PutOptions = {}): Promise<WriteResult> {
    return putDocument(this.index, id, document, known('put', options))
  }

  /** Merges the changes into the stored document. */
  async update(id: Id, changes: ChangesIn<Fields>, options: UpdateOptions<Input<Fields>> = {}): Promise<WriteResult> {
    return updateDocument(this.index, id, changes, known('update', options))
  }

  /** Reads the document and stores what `change` returns. If another write came between, `change` is called again. */
  async modify(
    id: Id,
    change: (document: Stored<Fields>) => Input<Fields> | Promise<Input<Fields>>,
    options: ModifyOptions<Input<Fields>> = {},
  ): Promise<WriteResult> {
    return modifyDocument(this.index, id, change, known('modify', options))
  }

  /** Resolves to whether there was such a document. */
  async delete(id: Id, options: WriteOptions = {}): Promise<boolean> {
    return deleteDocument(this.index, id, known('delete', options))
  }

  /** Makes all writes so far searchable. That happens by itself within about a second. */
  async refresh(options: CallOptions = {}): Promise<void> {
    const { requester, path } = this.index
    await requester.call(
      { method: 'POST', path: `${path}/_refresh`, endpoint: 'indices.refresh' },
      known('refresh', options),
    )
  }

  /** How many documents match the query, or how many there are. It may be given bare, or as `{ query }`. */
  async count<const Given>(
    query?: Checked<Given, CountRequest<SchemaIn<Fields>>>,
    options: SearchOptions = {},
  ): Promise<number> {
    return count(this.index, query, known('count', options))
  }

  /** Takes the body of Elasticsearch's `_search`, and infers the reply from it. */
  async search<const Body>(
    body?: Checked<Body, SearchBody<SchemaIn<Fields>>>,
    options: SearchOptions = {},
  ): Promise<Result<Fields, Body>> {
    return search(this.index, body, known('search', options)) as Promise<never>
  }

  /** Several searches in one request. Each gives its result, or an `error` that leaves the others alone. */
  async multiSearch<const Bodies>(
    bodies: Checked<Bodies, readonly SearchBody<SchemaIn<Fields>>[]>,
    options: SearchOptions = {},
  ): Promise<ResultsOf<Fields, Bodies>> {
    return multiSearch(this.index, bodies as readonly unknown[], known('multiSearch', options)) as Promise<never>
  }

  /** Every hit, however many, as they were when the loop began. The snapshot is released however the loop ends. */
  scan<const Body>(
    body?: Checked<Body, ScanBody<SchemaIn<Fields>>>,
    options: ScanOptions = {},
  ): AsyncGenerator<Hit<Body & { sort: unknown }, SchemaIn<Fields>, Stored<Fields>>, void, undefined> {
    return scan(this.index, (body ?? {}) as Record<string, unknown>, known('scan', options)) as never
  }

  /** Writes every document of an array, an iterable or a stream. Without `onFailure`, any failure is a `BulkError`. */
  async bulk<Document extends Input<Fields> | EnoughFor<Action, Fields>, Action extends BulkAction = 'index'>(
    source: Iterable<Document> | AsyncIterable<Document>,
    options: BulkOptions<Document> & { readonly action?: Action | ((document: Document) => BulkAction) } = {},
  ): Promise<BulkStats> {
    if (
      typeof source !== 'object' ||
      source === null ||
      !(Symbol.iterator in source || Symbol.asyncIterator in source)
    ) {
      throw new UsageError('bulk needs an array, an iterable or an async iterable of documents.')
    }
    return new BatchingIndexer<Document>(this.index, known('bulk', options)).consume(source, options)
  }

  /** For writes that arrive over time. The caller must `close` it. */
  bulkIndexer(options: BulkIndexerOptions<Input<Fields>> = {}): BulkIndexer<Input<Fields>, ChangesIn<Fields>> {
    return new BatchingIndexer(this.index, known('bulkIndexer', options))
  }
}

type ResultsOf<Fields extends FieldDefinitions, Bodies> = {
  -readonly [Place in keyof Bodies]: ResultOrError<Fields, Bodies[Place]>
}
