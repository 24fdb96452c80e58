/** For a refresh, merge or commit that nobody waits for. One that fails loses nothing, and is tried again later. */
export function inBackground(work: Promise<void>): Promise<void> {
  return work.catch((error: Error) => process.emitWarning(error.message, 'LimberWarning'))
}
