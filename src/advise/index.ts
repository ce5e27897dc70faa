export type { IndexAdvice, IndexUse, InvalidIndex, MissingIndex, WithheldIndex } from './advice.js';
export { adviseIndexes } from './advise-indexes.js';
export type { AdviseOptions } from './advise-indexes.js';
export { writeScript } from './write-script.js';
