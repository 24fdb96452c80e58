import { defineConfig } from 'vitest/config'

/** They replace a module or end a thread that the whole process shares. */
const NEED_THEIR_OWN_PROCESS = ['src/engine/indices/assistant-thread.test.ts']

const patience = { testTimeout: 60_000, hookTimeout: 60_000, restoreMocks: true }

export default defineConfig({
  test: {
    globalSetup: ['test/support/build.ts'],
    // The default leaves one core idle, and there may be only two.
    maxWorkers: '100%',
    projects: [
      {
        test: {
          ...patience,
          name: 'shared',
          include: ['src/**/*.test.ts', 'test/**/*.test.ts'],
          exclude: ['test/live/**', ...NEED_THEIR_OWN_PROCESS],
          // Loading the engine anew for each file would take a third of the run.
          isolate: false,
          // The seven fuzzers run side by side.
          maxConcurrency: 7,
        },
      },
      { test: { ...patience, name: 'apart', include: NEED_THEIR_OWN_PROCESS } },
      {
        test: {
          ...patience,
          name: 'examples',
          include: ['examples/**/*.test.ts'],
          // They import the built package, which Node loads as it would for a user.
          server: { deps: { external: [/\/dist\//] } },
        },
      },
    ],
  },
})
