import { expect, test } from 'vitest'
import { openEngine } from '../../../../test/support/api.js'
import { builtInAnalyzer } from '../registry.js'

const terms = (name: string, text: string) =>
  builtInAnalyzer(name)
    .analyze(text)
    .tokens.map(({ term }) => term)

test('ik_smart gives the likeliest words, and ik_max_word every word', () => {
  expect(terms('ik_smart', '我来到北京清华大学，ＵＳＢ接口 3.5')).toEqual([
    '我',
    '来到',
    '北京',
    '清华大学',
    'usb',
    '接口',
    '3.5',
  ])
  expect(terms('ik_max_word', '我来到清华大学')).toEqual(['我', '来到', '清华大学', '清华', '华大', '大学'])
})

test('a word has the offsets of its characters, past U+FFFF too', () => {
  const text = '𠀀北京 a 𠀁𠀂大学'
  const { tokens } = builtInAnalyzer('ik_max_word').analyze(text)
  expect(tokens.map(({ start, end }) => text.slice(start, end))).toEqual(['𠀀', '北京', 'a', '𠀁', '𠀂', '大学'])
})

test.each([
  ['standard', 'standard'],
  ['cjk', 'cjk'],
  ['ik_smart', 'ik_smart'],
  ['ik_max_word', 'ik_smart'],
  ['ik_max_word', 'ik_max_word'],
])('a phrase is found and marked when indexed by %s and searched by %s', async (analyzer, search_analyzer) => {
  const { call } = await openEngine()
  await call('PUT /texts', { mappings: { properties: { body: { type: 'text', analyzer, search_analyzer } } } })
  const texts = ['他在北京清华大学读书。', '清华大学在北京', '北京清华园']
  await call(
    'POST /texts/_bulk?refresh',
    texts.flatMap((body) => [{ index: {} }, { body }]),
  )
  const marked = async (query: object) => {
    const { body } = await call('POST /texts/_search', { query, sort: '_doc', highlight: { fields: { body: {} } } })
    return body.hits.hits.map(({ highlight }) => highlight.body[0].replaceAll('</em><em>', ''))
  }
  expect(await marked({ match_phrase: { body: '北京清华大学' } })).toEqual(['他在<em>北京清华大学</em>读书。'])
  expect(await marked({ match_phrase: { body: '清华园' } })).toEqual(['北京<em>清华园</em>'])
  expect(await marked({ match: { body: { query: '清华大学', operator: 'and' } } })).toEqual([
    '他在北京<em>清华大学</em>读书。',
    '<em>清华大学</em>在北京',
  ])
})
