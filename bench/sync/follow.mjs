// One sync in a process of its own, so that its memory is its own. It reports each time that it has caught up.
import { connect, sync } from '../../dist/index.js'

const [location, url, table, index] = process.argv.slice(2)
const client = await connect(location)
const drivers = {
  postgres: ['pg', 'pg-logical-replication'],
  mysql: ['mysql2/promise', '@vlasky/zongji'],
  mongodb: ['mongodb'],
}
await Promise.all(drivers[url.split(':')[0]].map((name) => import(name)))

const started = performance.now()
const running = await sync(client, url, { table, index })
await running.caughtUp()
process.send({ seconds: (performance.now() - started) / 1000, megabytes: process.resourceUsage().maxRSS / 1024 })

process.once('message', async () => {
  await running.stop()
  await client.close()
  process.disconnect()
})
