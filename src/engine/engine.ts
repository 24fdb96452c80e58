import type { ApiRequest, ApiResponse } from '../protocol/message.js'
import { EngineError } from './errors.js'
import { Catalogue } from './indices/catalogue.js'
import { dispatch } from './rest/dispatcher.js'
import { ReplyWriter } from './rest/reply-writer.js'
import { DiskStorage } from './store/disk-storage.js'
import type { FileSystem } from './store/file-system.js'
import { MemoryStorage } from './store/memory-storage.js'

export interface EngineOptions {
  /** Where the data is kept. Without one it is kept in memory, and ends with the engine. */
  readonly folder?: string
  /** Stands in for the disk. */
  readonly fileSystem?: FileSystem
}

/** The Elasticsearch API as a function from request to response. An idle engine never keeps the process alive. */
export class Engine {
  private running = 0
  private onIdle: (() => void) | undefined
  private closed: Promise<void> | undefined

  private constructor(private readonly catalogue: Catalogue) {}

  /** Takes the folder's lock, and recovers every write that was acknowledged there. */
  static async open({ folder, fileSystem }: EngineOptions = {}): Promise<Engine> {
    const storage = folder === undefined ? new MemoryStorage() : await DiskStorage.open(folder, fileSystem)
    return new Engine(await Catalogue.open(storage))
  }

  /** A bad request gets an error status. This rejects only when the request's own signal stops the work. */
  async handle(request: ApiRequest): Promise<ApiResponse> {
    if (this.closed) {
      return new ReplyWriter(request).failure(
        new EngineError('node_closed_exception', 'The engine is closed', { status: 503 }),
      )
    }
    this.running++
    try {
      return await dispatch(request, this.catalogue)
    } finally {
      if (--this.running === 0) this.onIdle?.()
    }
  }

  /** Lets the requests under way finish, then commits and gives up the folder. It may be called more than once. */
  close(): Promise<void> {
    this.closed ??= this.shutDown()
    return this.closed
  }

  private async shutDown(): Promise<void> {
    this.catalogue.beginClosing()
    if (this.running > 0) {
      await new Promise<void>((resolve) => {
        this.onIdle = resolve
      })
    }
    await this.catalogue.close()
  }
}
