import { exceeded } from './breach.js';
import type { Breach } from './breach.js';

export function checkVariables(variables: unknown, nesting: number): Breach | undefined {
  return isDeeper(variables, nesting)
    ? exceeded('nesting', nesting, 'The variables are nested too deeply.')
    : undefined;
}

/** Apollo turns whatever is sent as the hash into text, which can throw or recurse without end. */
export function checkPersistedQuery(persistedQuery: unknown): Breach | undefined {
  if (!persistedQuery || typeof (persistedQuery as { sha256Hash?: unknown }).sha256Hash === 'string') return undefined;
  return { message: 'A persisted query needs a "sha256Hash" that is a string.', extensions: { code: 'BAD_REQUEST' } };
}

function isDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  if (levels === 0) return true;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (isDeeper(item, levels - 1)) return true;
  }
  return false;
}
