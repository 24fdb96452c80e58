import { testAnyMapping } from './any-mapping.js'

testAnyMapping('memory:', 'engine')
