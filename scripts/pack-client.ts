// Writes querygate-client's tarball into the given folder, or the current one, and prints its path.
import { resolve } from 'node:path';
import { packClient } from './client-package.ts';

console.log(packClient(resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '.')));
