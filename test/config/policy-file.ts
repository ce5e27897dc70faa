import { readFileSync } from 'node:fs';
import { parse, stringify } from 'yaml';

const read = (name: string) => readFileSync(new URL(name, import.meta.url), 'utf8');

export const policiesSql = read('policies.sql');
export const policiesYaml = read('policies.yaml');

/** The file with policies, after `edit` has changed its data. */
export function edited(edit: (config: any) => unknown): string {
  const config = parse(policiesYaml);
  edit(config);
  return stringify(config, { aliasDuplicateObjects: false });
}
