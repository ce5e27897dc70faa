import { alternatives, quoted } from '../request/suggest.js';
import type { Report } from './definition-error.js';

/** For JavaScript users: a misspelt `role` or `scopes` would otherwise leave data open without a word. */
export function checkKeys(options: object, allowed: readonly string[], report: Report): void {
  for (const key of Object.keys(options)) {
    if (!allowed.includes(key)) report([key], `Unknown option ${quoted(key)}. ${alternatives(key, allowed)}`);
  }
}

export function checkRoles(roles: unknown, report: Report): void {
  if (roles === undefined || (Array.isArray(roles) && roles.every((role) => typeof role === 'string'))) return;
  report([], 'Expected a list of role names.');
}
