export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length
export const quantile = (values, share) => Float64Array.from(values).sort()[Math.floor(values.length * share)]
export const median = (values) => quantile(values, 0.5)

export async function millisecondsOf(work) {
  const began = performance.now()
  await work()
  return performance.now() - began
}
