import { join } from 'node:path';
import { launch } from './lib/bootstrap.mjs';
import { root } from './lib/project.mjs';

// npm runs scripts in the project's root, but the paths in the arguments start from where the user typed them.
await launch([join(root, 'dist/cli/main.js'), ...process.argv.slice(2)], process.env.INIT_CWD ?? process.cwd());
