import type { z } from 'zod';
import { alternatives, closest, listed, quoted } from '../../request/suggest.js';
import type { At } from './problems.js';
import { RULE_FORMS } from './rule-shape.js';
import { isMapping } from './source.js';

export type Issue = z.core.$ZodIssue & { at: At };

const KINDS: Record<string, string> = {
  object: 'a mapping',
  record: 'a mapping',
  array: 'a list',
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
};

/** The forms of a union differ in kind (text, list, mapping), so the value's kind says which one was meant. */
export function flatten(issues: readonly z.core.$ZodIssue[], base: At = []): Issue[] {
  return issues.flatMap((issue) => {
    const at = [...base, ...(issue.path as At)];
    const forms = issue.code === 'invalid_union' ? issue.errors.filter((form) => !form.some(isOtherKind)) : [];
    // Both forms of "labels" are mappings. A "where" that is no label belongs to the second, a dictionary.
    const meant = forms[0]?.some(({ path }) => path[0] === 'where') ? forms.at(-1) : forms[0];
    return meant ? flatten(meant, at) : [{ ...issue, at }];
  });
}

function isOtherKind({ code, path }: z.core.$ZodIssue): boolean {
  return path.length === 0 && (code === 'invalid_type' || code === 'invalid_value');
}

export function explain(issue: Issue, value: unknown): string {
  const key = issue.at.findLast((step) => typeof step === 'string') ?? 'the file';
  const subject = typeof issue.at.at(-1) === 'number' ? `An item of ${quoted(key)}` : quoted(key);
  if (value === undefined) return `${subject} is missing here. Add it.`;
  switch (issue.code) {
    case 'invalid_key':
      return `${subject} cannot be a name. ${issue.issues[0]?.message ?? ''}`;
    case 'invalid_type':
      return `${subject} must be ${expectation(issue)}, but is ${shown(value)}.${hint([issue], value)}`;
    case 'invalid_value':
      return typeof value === 'string'
        ? `Unknown value ${quoted(value)} in ${quoted(key)}. ${alternatives(value, issue.values.map(String))}`
        : `${subject} must be ${expectation(issue)}, but is ${shown(value)}.`;
    case 'invalid_union': {
      if (issue.message === RULE_FORMS) {
        const help = Array.isArray(value) ? ' Put several rules under "all" or "any".' : '';
        return `${subject} must be ${RULE_FORMS}, but is ${shown(value)}.${help}`;
      }
      const forms = issue.errors.flat();
      return `${subject} must be ${forms.map(expectation).join(' or ')}, but is ${shown(value)}.${hint(forms, value)}`;
    }
    case 'too_small':
      return issue.origin === 'number'
        ? `${subject} must be at least ${issue.minimum}.`
        : `${subject} is empty. Fill it in.`;
    case 'too_big':
      return `${subject} must be at most ${issue.maximum}.`;
    default:
      // The value is not echoed: it may be a secret that was pasted where its variable's name belongs.
      return `${subject} is not valid. ${issue.message}`;
  }
}

function expectation(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_type') return KINDS[issue.expected] ?? issue.expected;
  if (issue.code !== 'invalid_value') return 'something else';
  const words = issue.values.map(String);
  return words.length === 1 ? quoted(words.join()) : `one of ${listed(words)}`;
}

function shown(value: unknown): string {
  if (value === null) return 'empty';
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return isMapping(value) ? 'a mapping' : 'a list';
}

function hint(forms: readonly z.core.$ZodIssue[], value: unknown): string {
  const takes = (kind: string): boolean => forms.some((form) => form.code === 'invalid_type' && form.expected === kind);
  if (typeof value === 'number' || typeof value === 'boolean') return takes('string') ? ' Put it in quotes.' : '';
  if (typeof value !== 'string') return '';
  const words = forms.flatMap((form) => (form.code === 'invalid_value' ? form.values.map(String) : []));
  const guess = closest(value, words);
  if (guess !== undefined) return ` Did you mean "${guess}"?`;
  return takes('array') && /^[\w ,.]{1,60}$/.test(value) ? ` Did you mean [${value}]?` : '';
}
