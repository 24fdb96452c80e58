// The two servers that are compared over HTTP.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { Pool } from 'undici'

export const INDEX = '/limber-bench'
const ELASTICSEARCH_PORT = '9460'
/** Limber has settled when it has used next to no processor time for longer than it waits before a merge. */
const QUIET_MS = 4000
const IDLE_TICKS = 15
const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url))

class Server {
  constructor(url, stop) {
    this.url = url
    this.pool = new Pool(url, { connections: 40 })
    this.stop = () => this.pool.close().then(stop)
  }

  async send(method, path, body) {
    const type = path.includes('_bulk') ? 'application/x-ndjson' : 'application/json'
    const reply = await this.pool.request({ method, path: INDEX + path, body, headers: { 'content-type': type } })
    const text = await reply.body.text()
    if (reply.statusCode >= 400) throw new Error(`${method} ${path}: ${reply.statusCode} ${text.slice(0, 300)}`)
    return text
  }

  async search(request) {
    const body = JSON.stringify(request)
    const began = performance.now()
    const text = await this.send('POST', '/_search?request_cache=false', body)
    return { text, ms: performance.now() - began }
  }

  /** Waits for its merges, which would otherwise take a core from the other server's turn. */
  async settle() {
    while (JSON.parse(await this.send('GET', '/_stats/merge'))._all.primaries.merges.current > 0) await sleep(200)
  }

  deleteIndex() {
    return this.send('DELETE', '?ignore_unavailable=true')
  }
}

/** `limber serve` on a folder. */
export async function startLimber(folder) {
  const command = [inProject('dist/cli/main.js'), 'serve', '--at', folder, '--port', '0']
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] })
  const [greeting] = await once(child.stdout, 'data')
  const server = new Server(/http:\/\/[\d.:]+/.exec(greeting)[0], () => child.kill() && once(child, 'exit'))
  const megabytes = (name) => readFileSync(`/proc/${child.pid}/status`, 'utf8').match(`${name}:\\s*(\\d+)`)[1] / 1024
  const ticks = () => {
    const [user, system] = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11)
    return Number(user) + Number(system)
  }
  async function settle() {
    for (let before = -Infinity; ticks() - before > IDLE_TICKS; await sleep(QUIET_MS)) before = ticks()
  }
  return Object.assign(server, { settle, memory: () => ({ now: megabytes('VmRSS'), peak: megabytes('VmHWM') }) })
}

/** The one at the URL, or else one that is started as the live tests start theirs. */
export function startElasticsearch(url) {
  if (url) return new Server(url, () => undefined)
  const env = { ...process.env, HEAP: '2g' }
  const control = (verb) =>
    execFileSync('bash', [inProject('test/live/servers/server'), verb, ELASTICSEARCH_PORT], { env, encoding: 'utf8' })
  return new Server(control('elasticsearch').trim(), () => control('stop'))
}
