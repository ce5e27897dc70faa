// Takes the place of `node` in the scripts that must work on a fresh clone. They start it with `exec`, because a shell
// left in between would not pass npm's signals on.
import { launch } from './lib/bootstrap.mjs';

await launch(process.argv.slice(2));
