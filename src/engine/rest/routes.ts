import { accessRoutes } from './access-routes.js'
import { aliasRoutes } from './alias-routes.js'
import { bulkRoute } from './bulk-route.js'
import { byQueryRoutes } from './by-query-routes.js'
import { catRoutes } from './cat/cat-routes.js'
import { clusterRoutes } from './cluster/cluster-routes.js'
import { explainRoute } from './explain-route.js'
import { fieldRoutes } from './field-routes.js'
import { getRoutes } from './get-routes.js'
import { indexRoutes } from './index-routes.js'
import { maintenanceRoutes } from './maintenance-routes.js'
import { mappingRoutes } from './mapping-routes.js'
import { multiGetRoute } from './multi-get-route.js'
import { pointInTimeRoutes } from './point-in-time-routes.js'
import { reindexRoute } from './reindex-route.js'
import type { Route } from './route.js'
import { scrollRoutes } from './scroll-routes.js'
import { searchRoutes } from './search-routes.js'
import { settingsRoutes } from './settings-routes.js'
import { templateRoutes } from './template-routes.js'
import { validateRoute } from './validate-route.js'
import { writeRoutes } from './write-routes.js'

/** The whole API. */
export const routes: readonly Route[] = [
  ...searchRoutes,
  ...scrollRoutes,
  ...pointInTimeRoutes,
  explainRoute,
  validateRoute,
  ...getRoutes,
  multiGetRoute,
  ...writeRoutes,
  bulkRoute,
  ...byQueryRoutes,
  reindexRoute,
  ...indexRoutes,
  ...accessRoutes,
  ...aliasRoutes,
  ...templateRoutes,
  ...fieldRoutes,
  ...mappingRoutes,
  ...settingsRoutes,
  ...maintenanceRoutes,
  ...clusterRoutes,
  ...catRoutes,
]
