import { illegalArgument } from '../../errors.js'
import { ParsedDocument } from '../../segment/parsed-document.js'
import type { Mapping } from '../mapping.js'
import { NESTED_PATH_FIELD } from '../nesting.js'
import type { ObjectMapper } from '../object-mapper.js'
import { markIgnored } from '../types/field-type.js'

const DEFAULT_MAX_OBJECTS = 10_000

/** The nested objects that a walk through a document is inside of, each with the values found for it so far. */
export class NestedStack {
  private readonly open: { readonly object: ObjectMapper; readonly values: ParsedDocument }[] = []

  constructor(
    private readonly mapping: Mapping,
    private readonly root: ParsedDocument,
  ) {}

  /** Returns where the object's values go. */
  enter(object: ObjectMapper): ParsedDocument {
    const values = new ParsedDocument()
    this.open.push({ object, values })
    return values
  }

  /** Ends the innermost object, and returns where values go from now on. */
  leave(): ParsedDocument {
    const { root } = this
    const [{ object, values }] = this.open.splice(-1)
    const parent = this.open.at(-1)?.values ?? root
    const { includeInParent, includeInRoot } = object.options
    if (includeInParent) parent.addAll(values)
    if (includeInRoot && !(includeInParent && parent === root)) root.addAll(values)
    for (const name of values.ignored ?? []) markIgnored(name, root)
    values.addString(NESTED_PATH_FIELD.schema, object.path)

    root.nested ??= []
    const limit = Number(this.mapping.context.setting('index.mapping.nested_objects.limit') ?? DEFAULT_MAX_OBJECTS)
    if (root.nested.push(values) <= limit) return parent
    throw illegalArgument(
      `The number of nested documents has exceeded the allowed limit of [${limit}]. This limit can be set by changing the [index.mapping.nested_objects.limit] index level setting.`,
    )
  }

  /** Where a value goes that is copied to this field: to the innermost open object that holds the field. */
  holderOf(path: string): ParsedDocument {
    return this.open.findLast(({ object }) => path.startsWith(`${object.path}.`))?.values ?? this.root
  }
}
