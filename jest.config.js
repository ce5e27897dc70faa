import { join } from 'node:path';

// Half an hour off the hour, with daylight saving: a date read in local time by mistake shows at once.
process.env.TZ = 'America/St_Johns';
// The tests start the command over a hundred times, and compiling its modules is a quarter of each start.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, 'node_modules/.cache/node');

export default {
  roots: ['<rootDir>/test', '<rootDir>/src'],
  testMatch: ['<rootDir>/test/**/*.test.ts?(x)'],
  extensionsToTreatAsEsm: ['.ts', '.tsx'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts', '$1.tsx'] },
  transform: {
    '\\.tsx?$': [
      '@swc/jest',
      {
        swcrc: false,
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: {
            legacyDecorator: true,
            decoratorMetadata: false,
            useDefineForClassFields: false,
            react: { runtime: 'automatic' },
          },
        },
      },
    ],
  },
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  testSequencer: '<rootDir>/test/support/sequencer.js',
  maxWorkers: 2,
  // A worker keeps the modules of each file that it ran, and can take longer than jest's half second to free them.
  workerGracefulExitTimeout: 5000,
  // Beyond this a worker spends its time collecting garbage, so it is replaced.
  workerIdleMemoryLimit: '900MB',
  testTimeout: 120_000,
};
