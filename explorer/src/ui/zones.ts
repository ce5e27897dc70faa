import type { Option } from './select.js';

const NAMES = ['UTC', Intl.DateTimeFormat().resolvedOptions().timeZone, ...Intl.supportedValuesOf('timeZone')];

/** UTC and the browser's own come first. */
export const ZONES = [...new Set(NAMES)].map((zone): Option => [zone, zone]);
