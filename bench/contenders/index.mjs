import { floor } from './floor.mjs';
import { plain } from './plain.mjs';
import { postgraphile } from './postgraphile.mjs';
import { querygate } from './querygate.mjs';

/** Each says how it is started (`args`, `env`), how it is asked (`body`) and where its answer is (`page`). */
export const CONTENDERS = { querygate, postgraphile, plain, floor };
