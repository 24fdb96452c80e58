import { describe } from 'vitest'
import { schoolSuite } from './school.suite.js'

describe('school, on the embedded engine alone', () => schoolSuite(() => ({})))
