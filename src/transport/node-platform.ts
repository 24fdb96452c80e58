import type { Platform } from './transport.js'

/** Each half loads when first used: a program that only talks to a cluster never loads the engine, nor the reverse. */
export const nodePlatform: Platform = {
  loadHttp: async (options) => (await import('./undici-transport.js')).undiciTransports(options),
  openEngine: async (folder) => (await import('./engine-transport.js')).openEngineTransport(folder),
}
