import { connect } from 'limber-search'
import { serveUntilStopped } from '../plumbing/server.js'
import { readSettings } from '../plumbing/settings.js'
import { shopRoutes } from './routes.js'
import { readSample } from './sample.js'
import { Shop } from './shop.js'

const settings = readSettings('products', 9801)
const client = await connect(settings.location)
const shop = await Shop.open(client)
await shop.load(await readSample())

await serveUntilStopped(shopRoutes(shop), settings)

await client.close()
