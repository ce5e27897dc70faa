import { exceeded } from './breach.js';
import type { Breach } from './breach.js';

export function checkVariables(variables: unknown, nesting: number): Breach | undefined {
  return isDeeper(variables, nesting)
    ? exceeded('nesting', nesting, 'The variables are nested too deeply.')
    : undefined;
}

function isDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  if (levels === 0) return true;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (isDeeper(item, levels - 1)) return true;
  }
  return false;
}
