// `npm run example:NAME`: installs and builds what is stale, then runs NAME/main.ts in this same process.
import '../scripts/ready.mjs'

const [name] = process.argv.splice(2, 1)
// npm runs scripts in the package's folder, while the user's paths start from where they are.
process.chdir(process.env.INIT_CWD ?? '.')

const { register } = await import('tsx/esm/api')
register({ tsconfig: false })
try {
  await import(`./${name}/main.ts`)
} catch (error) {
  console.error(`${name}:`, error.message || error)
  process.exit(1)
}
