// `npm start`: runs `limber serve` with the given arguments, on the WordNet sample if they name no file and no cluster.
import { relative } from 'node:path'
import './ready.mjs'
import { CREDIT, wordnetFile } from './wordnet.mjs'

const { parseArguments } = await import('../dist/cli/arguments.js')
const { run } = await import('../dist/cli/run.js')
const { serveCommand } = await import('../dist/cli/serve.js')

function wantsSample(args) {
  try {
    const { operands, flags } = parseArguments('serve', serveCommand, args)
    const isCluster = /^\s*https?:/i.test(flags.at ?? process.env.LIMBER_URL ?? '')
    return operands.length === 0 && flags.help === undefined && !isCluster
  } catch {
    // The command reports the mistake.
    return false
  }
}

// npm runs scripts in the package's folder, while the user's paths start from where they are.
process.chdir(process.env.INIT_CWD ?? '.')
const args = process.argv.slice(2)
if (wantsSample(args)) {
  console.log(CREDIT)
  await run(['serve', relative('.', wordnetFile()), ...args], 'elephnat')
} else {
  await run(['serve', ...args])
}
