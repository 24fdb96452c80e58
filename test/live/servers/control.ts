import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

const SCRIPT = fileURLToPath(new URL('server', import.meta.url))

/** The servers take ten ports from here up, two each. */
const FIRST_PORT = Number(process.env.LIMBER_TEST_PORT ?? 9410)

export const PORTS = {
  elasticsearch: FIRST_PORT,
  opensearch: FIRST_PORT + 2,
  spare: [4, 6, 8].map((step) => FIRST_PORT + step),
}

/** Resolves to what the script prints: the URL, and for the secure server then the path of its certificate. */
export async function startServer(
  kind: 'elasticsearch' | 'elasticsearch-secure' | 'opensearch',
  port: number,
  settings: string[] = [],
) {
  const { stdout } = await promisify(execFile)('bash', [SCRIPT, kind, String(port), ...settings])
  return stdout.trim()
}

export async function killServer(port: number) {
  await promisify(execFile)('bash', [SCRIPT, 'stop', String(port)])
}
