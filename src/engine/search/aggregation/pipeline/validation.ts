import { validationFailed } from '../../../errors.js'
import type { AggregationList, NamedAggregation, NamedPipeline } from '../aggregation-list.js'
import { type BucketsPath, isQuoted } from './buckets-path.js'

/** Keeps the order of the request, but for putting each pipeline after those whose results it reads. */
export function inRunningOrder(
  pipelines: readonly NamedPipeline[],
  entries: readonly NamedAggregation[],
): NamedPipeline[] {
  const ordered = new Set<NamedPipeline>()
  const begun = new Set<NamedPipeline>()
  const add = (entry: NamedPipeline): void => {
    if (ordered.has(entry)) return
    if (begun.has(entry)) throw validationFailed(`Cyclical dependency found with pipeline aggregator [${entry.name}]`)
    begun.add(entry)
    for (const path of entry.pipeline.paths) {
      const needed = pipelines.find(({ name }) => name === path.steps[0].name)
      const passed = needed ? [] : follow(path, entries)
      if (entry.pipeline.input === 'sibling') checkSibling(entry, path, passed)
      if (needed) add(needed)
    }
    ordered.add(entry)
  }
  for (const entry of pipelines) add(entry)
  return [...ordered]
}

/** The aggregations that a path goes through. It throws if a name is not there. */
function follow({ text, steps }: BucketsPath, start: readonly NamedAggregation[]): NamedAggregation[] {
  const passed: NamedAggregation[] = []
  for (const [place, { name }] of steps.entries()) {
    const inside = passed.at(-1)?.children
    const entry = (inside?.entries ?? start).find((candidate) => candidate.name === name)
    if (entry) passed.push(entry)
    else if (inside?.pipelines.some((pipeline) => pipeline.name === name)) break
    else if (place < steps.length - 1 || !/^_(count|key|bucket_count)$/.test(name))
      throw validationFailed(`No aggregation ${inside ? `[${name}] ` : ''}found for path [${text}]`)
  }
  return passed
}

function checkSibling({ name }: NamedPipeline, path: BucketsPath, passed: readonly NamedAggregation[]): void {
  // A composite aggregation has only a page of its buckets.
  const target = passed.find(({ aggregation }, place) => !aggregation.inside && !isQuoted(path.steps[place].key))
  if (target?.hasManyBuckets && target.type !== 'composite') return
  throw validationFailed(
    `The [buckets_path] of [${name}] must go through an aggregation with many buckets, other than a composite, and [${path.text}] does not`,
  )
}

/** Checks that every pipeline of a tree is in an aggregation that it can work on. */
export function checkPlacement(list: AggregationList, parent: NamedAggregation | undefined): void {
  for (const { name, type, pipeline } of list.pipelines) {
    const subject = `${type} aggregation [${name}]`
    if (pipeline.input === 'parent' && !parent?.hasManyBuckets)
      throw validationFailed(`${subject} must be declared inside of another aggregation, which has many buckets`)
    if (pipeline.input !== 'parent histogram' || parent?.aggregation.fillsGaps) continue
    throw validationFailed(
      parent?.aggregation.fillsGaps === undefined
        ? `${subject} must have a histogram or a date_histogram as its parent`
        : `parent histogram of ${subject} must have min_doc_count of 0`,
    )
  }
  for (const entry of list.entries) checkPlacement(entry.children, entry)
}
