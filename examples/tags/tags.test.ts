import { describe } from 'vitest'
import { tagsSuite } from './tags.suite.js'

describe('tags, on PGlite and the embedded engine', () => tagsSuite(() => ({})))
