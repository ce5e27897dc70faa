import { build } from './lib/build.mjs';

if (!(await build(process.argv.includes('--loose') ? { loose: true } : {}))) process.exit(1);
