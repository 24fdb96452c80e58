// Preloaded into elasticdump, which asks `GET /` for the server's version. Elasticsearch's test build has no such route.
const { prototype } = require('elasticdump/lib/transports/__es__/_base.js')

prototype._parseVersion = () => ({ version: '9.0.0', distribution: 'elasticsearch', distributionVersion: '9.0.0' })
