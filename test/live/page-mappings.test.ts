import { describe, inject } from 'vitest'
import { testAnyMapping } from '../ui/any-mapping.js'

describe.each(['elasticsearch', 'opensearch'] as const)('%s', (backend) => {
  testAnyMapping(inject(backend), backend)
})
