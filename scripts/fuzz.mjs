import { randomInt } from 'node:crypto';
import { run } from './lib/project.mjs';

const { FUZZ_RUNS = '20000', FUZZ_SEED = String(randomInt(1, 2 ** 31)) } = process.env;
console.error(`To repeat this run: FUZZ_SEED=${FUZZ_SEED} FUZZ_RUNS=${FUZZ_RUNS} npm run fuzz`);

const jest = ['node_modules/jest/bin/jest.js', 'test/fuzz', '--testTimeout=3600000', ...process.argv.slice(2)];
process.exitCode = await run(
  process.execPath,
  ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning', ...jest],
  {
    env: { ...process.env, FUZZ_RUNS, FUZZ_SEED },
  },
);
