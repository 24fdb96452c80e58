/** One `inner_hits` that a search asks for. It is `sure` unless it stands in a clause that may be left out. */
export interface InnerRequest {
  name: string
  /** Of the nested field whose objects are the hits. Empty for the documents of a collapsed group. */
  path: string
  body: unknown
  sure: boolean
}

/** Every `inner_hits` of a body. A query that was built at run time may hold any, and gives the name `string`. */
export type InnerRequestsIn<Body> =
  | InQuery<Body['query' & keyof Body], true>
  | InQuery<Body['post_filter' & keyof Body], true>
  | InCollapse<Body['collapse' & keyof Body]>

/** The keys under which a query holds others. Not `must_not`, whose inner hits the server drops. */
type Holder =
  | ('bool' | 'must' | 'filter' | 'should' | 'constant_score' | 'dis_max' | 'queries')
  | ('boosting' | 'positive' | 'negative' | 'function_score' | 'script_score' | 'nested' | 'query')

type Unknown = { name: string; path: string; body: { sort?: unknown; fields?: string[] }; sure: false }

type InQuery<Part, Sure, Whole = Part> = unknown extends Part
  ? Unknown
  : Part extends object
    ? InPart<Part, [Whole] extends [Part] ? Sure : false>
    : never

type InPart<Part, Sure> = Part extends readonly unknown[]
  ? number extends Part['length']
    ? InQuery<Part[number], false>
    : { [Place in keyof Part]: InQuery<Part[Place], Sure> }[number]
  : 'match_all' | 'match_none' | 'nested' extends keyof Part
    ? Unknown
    : Part extends { path: infer Path; query: infer Inner }
      ? InNested<Part['inner_hits' & keyof Part], Path, Inner, Sure>
      : { [Key in Holder & keyof Part]-?: InQuery<Part[Key], Sure> }[Holder & keyof Part]

/** The inner hits of a query further in are given within these, and without these not at all. */
type InNested<Options, Path, Inner, Sure, Whole = Options> = Options extends object
  ? {
      name: NameOf<Options, Path>
      path: Path
      body: Options & { query: Inner }
      sure: undefined extends Whole ? false : Sure
    }
  : never

type InCollapse<Collapse, Whole = Collapse> = Collapse extends { inner_hits?: infer Options }
  ? 'inner_hits' extends keyof Collapse
    ? InGroup<Options, [Whole] extends [Collapse & { inner_hits: unknown }] ? true : false>
    : never
  : never

type InGroup<Options, Sure> = Options extends readonly (infer Item)[]
  ? InGroup<Item, number extends Options['length'] ? false : Sure>
  : { name: NameOf<Options, string>; path: ''; body: Options; sure: Sure }

type NameOf<Options, Otherwise> = Options extends { name: infer Name } ? Name : Otherwise
