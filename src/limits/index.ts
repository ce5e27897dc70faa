export { limitsPlugin } from './limits-plugin.js';
export type { LimitsOptions } from './request-limits.js';
