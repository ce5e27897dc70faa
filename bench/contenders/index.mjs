import { floor } from './floor.mjs';
import { library } from './library.ts';
import { nestjs } from './nestjs.ts';
import { plain } from './plain.mjs';
import { postgraphile } from './postgraphile.mjs';
import { querygate } from './querygate.mjs';

/** Each says how it is started (`args`, `env`), how it is asked (`body`), where its answer is (`page`), and what it `skips`. */
export const CONTENDERS = { querygate, library, postgraphile, nestjs, plain, floor };
