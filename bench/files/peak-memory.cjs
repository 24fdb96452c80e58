// Preloaded into a contender, to report the most memory that it held, in kilobytes, on descriptor 3.
const { writeSync } = require('node:fs')
const { isMainThread } = require('node:worker_threads')

if (isMainThread) process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)))
