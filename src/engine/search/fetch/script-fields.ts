import { EngineError, illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { emptyObject, type JsonObject } from '../../json/value.js'
import { readScript } from '../../script/script.js'
import { bindScript } from '../scripting.js'
import type { FieldsSource } from './options.js'

export function parseScriptFields(json: JsonObject): FieldsSource {
  const fields = Object.entries(json).map(([name, body]) => {
    const options = new Options(body, `[script_fields] entry [${name}]`)
    const field = { name, script: readScript(options), ignoresFailure: options.boolean('ignore_failure') ?? false }
    options.finish()
    return field
  })

  return (context) => {
    const limit = context.limit('index.max_script_fields')
    if (fields.length > limit) {
      throw illegalArgument(
        `Trying to retrieve too many script_fields. Must be less than or equal to: [${limit}] but was [${fields.length}]. This limit can be set by changing the [index.max_script_fields] index level setting.`,
      )
    }
    const bound = fields.map((field) => ({ ...field, script: bindScript(context, field.script, 'field') }))
    return ({ hit }) => {
      const values = emptyObject()
      for (const { name, script, ignoresFailure } of bound) {
        try {
          const found = script.inSegment(hit.leaf.segment).json(hit.doc)
          if (found.length > 0) values[name] = found
        } catch (error) {
          if (!ignoresFailure || !(error instanceof EngineError)) throw error
        }
      }
      return values
    }
  }
}
