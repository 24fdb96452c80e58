import { validationFailed } from '../errors.js'
import type { Update } from '../indices/update.js'
import type { Write } from '../indices/write.js'
import { Options } from '../json/options.js'
import { parseJson } from '../json/parse.js'
import { SourceFilter } from '../mapping/source-filter.js'
import { parseScript } from '../script/script.js'

/** What the query string or a bulk's action line says of an update. The body overrides it. */
export type UpdateDefaults = Partial<Pick<Update, 'retries' | 'echo'>> & {
  readonly docAsUpsert?: boolean
}

/** Reads the body of an update into the write. */
export function readUpdateBody(body: Buffer, write: Write, defaults: UpdateDefaults): void {
  const json = body.length === 0 ? {} : parseJson(body, 'verbatim')
  const options = new Options(json, '[UpdateRequest]', 'x_content_parse_exception')
  const scriptJson = options.value('script')
  const script = scriptJson === undefined ? undefined : parseScript(scriptJson)
  const scriptedUpsert = options.boolean('scripted_upsert') ?? false
  const doc = options.object('doc')
  const upsert = options.object('upsert')
  const docAsUpsert = options.boolean('doc_as_upsert') ?? defaults.docAsUpsert
  const detectNoop = options.boolean('detect_noop') ?? true
  const echo = options.has('_source') ? SourceFilter.parse(options.value('_source')) : defaults.echo
  if (options.has('if_seq_no') || options.has('if_primary_term')) {
    const { ifSeqNo, ifPrimaryTerm } = write.condition
    write.condition = {
      ...write.condition,
      ifSeqNo: options.number('if_seq_no') ?? ifSeqNo,
      ifPrimaryTerm: options.number('if_primary_term') ?? ifPrimaryTerm,
    }
  }
  options.finish()
  if (!doc && !script) throw validationFailed('script or doc is missing')
  if (doc && script) throw validationFailed("can't provide both script and doc")
  if (!doc && docAsUpsert) throw validationFailed('doc must be specified if doc_as_upsert is enabled')
  const retries = defaults.retries ?? 0
  write.update = {
    doc: doc ?? {},
    script,
    upsert: docAsUpsert ? doc : upsert,
    scriptedUpsert,
    detectNoop,
    retries,
    echo,
  }
}
