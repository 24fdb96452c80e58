import { codeOf, SetupError } from './errors.js'

/** The drivers are optional peers, so each is loaded only when its database is used. */
export async function loadDrivers<Modules>(
  database: string,
  packages: string,
  loading: Promise<Modules>,
): Promise<Modules> {
  try {
    return await loading
  } catch (error) {
    if (!/^(ERR_)?MODULE_NOT_FOUND$/.test(String(codeOf(error)))) throw error
    throw new SetupError({ fault: `To sync from ${database}, install its driver:`, fix: `npm install ${packages}` })
  }
}
