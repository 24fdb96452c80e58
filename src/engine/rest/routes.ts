import { bulkRoute } from './bulk-route.js'
import { clusterRoutes } from './cluster-routes.js'
import { getRoutes } from './get-routes.js'
import { indexRoutes } from './index-routes.js'
import { maintenanceRoutes } from './maintenance-routes.js'
import { mappingRoutes } from './mapping-routes.js'
import type { Route } from './route.js'
import { searchRoutes } from './search-routes.js'
import { settingsRoutes } from './settings-routes.js'
import { writeRoutes } from './write-routes.js'

/** The whole API. */
export const routes: readonly Route[] = [
  ...searchRoutes,
  ...getRoutes,
  ...writeRoutes,
  bulkRoute,
  ...indexRoutes,
  ...mappingRoutes,
  ...settingsRoutes,
  ...maintenanceRoutes,
  ...clusterRoutes,
]
