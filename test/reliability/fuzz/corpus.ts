import { loadTopics, type RecordedRequest } from '../../conformance/cases.js'
import { Vocabulary } from './mutate.js'

/** Each recorded case, with all that must be sent before its steps. */
export const STORIES = loadTopics().flatMap(({ cases, dataSets }) =>
  cases.map(({ needs = [], setup = [], steps }) => ({
    setup: [...needs.flatMap((name) => dataSets.get(name) ?? []), ...setup],
    steps: steps as readonly RecordedRequest[],
  })),
)

export const REQUESTS = [...new Set(STORIES.flatMap(({ setup, steps }) => [...setup, ...steps]))]

export const VOCABULARY = new Vocabulary(REQUESTS.flatMap(({ body, lines }) => body ?? lines?.slice(0, 6) ?? []))
