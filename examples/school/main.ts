import { connect } from 'limber-search'
import { serveUntilStopped } from '../plumbing/server.js'
import { readSettings } from '../plumbing/settings.js'
import { schoolRoutes } from './routes.js'
import { openSchool } from './school.js'

const settings = readSettings('school', 9803)
const client = await connect(settings.location)
const school = await openSchool(client, settings.databaseUrl)

await serveUntilStopped(schoolRoutes(school), settings)

await school.close()
await client.close()
