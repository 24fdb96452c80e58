import { expect, test } from 'vitest'
import { toYaml } from './yaml.js'

test("it is laid out as Elasticsearch's is, and text stays text", () => {
  const json = { took: 1, hits: [{ n: 2n ** 60n, 'a: b': 'x\n- y\u2028', tags: ['no', []], none: {} }], empty: null }
  expect(toYaml(json)).toBe(
    [
      '---',
      'took: 1',
      'hits:',
      '- "n": 1152921504606846976',
      '  "a: b": "x\\n- y\\u2028"',
      '  tags:',
      '  - "no"',
      '  - []',
      '  none: {}',
      'empty: null',
      '',
    ].join('\n'),
  )
})
