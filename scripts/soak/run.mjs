// Loads a real server for two minutes, while it and its databases are killed, and checks every reply and write.
// Usage: npm run soak [-- --seconds N] [--seed N], or npm run soak -- --limits to time refusals instead.
import { parseArgs } from 'node:util';
import { timeRefusals } from './refusals.mjs';
import { soak } from './soak.mjs';

const { values } = parseArgs({
  options: {
    seconds: { type: 'string', default: '120' },
    seed: { type: 'string', default: '1' },
    limits: { type: 'boolean', default: false },
  },
});
const [seconds, seed] = [Number(values.seconds), Number(values.seed)];
if (!(seconds >= 20 && seconds <= 3600) || !Number.isInteger(seed)) {
  console.error('--seconds takes a number from 20 to 3600, and --seed a whole number.');
  process.exit(1);
}

const problems = values.limits ? await timeRefusals() : await soak(seconds, seed);
console.log(problems.length === 0 ? '\nPassed.' : `\nFailed: ${problems.join('; ')}.`);
process.exitCode = problems.length === 0 ? 0 : 1;
