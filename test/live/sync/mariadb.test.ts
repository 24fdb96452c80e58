import { AWKWARD_DEFAULTS, mysqlFamily } from './mysql-suite.js'
import { setStage } from './stage.js'

const UUID = '123e4567-e89b-12d3-a456-426655440000'

mysqlFamily(
  setStage('mariadb', AWKWARD_DEFAULTS),
  [
    ['uuid', `'${UUID}'`, UUID],
    ['inet6', "'::1'", '::1'],
  ],
  [
    ['uuid', `'${UUID}'`, UUID],
    ['inet6', "'2001:db8::'", '2001:db8::'],
  ],
)
