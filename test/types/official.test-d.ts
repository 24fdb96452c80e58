import * as elastic8 from 'elasticsearch-8'
import * as elastic9 from 'elasticsearch-9'
import { expectTypeOf, test } from 'vitest'
import { overOfficial } from '../../src/client/official/over-official.js'
import { underOfficial } from '../../src/client/official/under-official.js'
import type { ConnectOptions, Location } from '../../src/index.js'

test("the adapters fit both official clients' types", () => {
  expectTypeOf(overOfficial(new elastic8.Client(underOfficial(elastic8)))).toExtend<Location>()
  expectTypeOf(overOfficial(new elastic9.Client(underOfficial(elastic9)))).toExtend<Location>()
})

test("OpenTelemetry's tracer and the platform's fetch fit the options", () => {
  expectTypeOf<{ tracer: import('@opentelemetry/api').Tracer; fetch: typeof fetch }>().toExtend<ConnectOptions>()
})
