import DataLoader from 'dataloader';
import { fixedLabel } from '../list/describe-list.js';
import type { Column } from '../model/entity.js';
import type { ConvertedValue } from '../values/converter.js';
import type { Execution } from './execution.js';

/** `value` is as clients know it: an enum by its name. */
export function labelOf(column: Column, value: unknown, execution: Execution): string | null | Promise<string | null> {
  const { labels } = column.rules;
  if (!labels || value == null) return null;
  const key = value as ConvertedValue;
  if (typeof labels !== 'function') return fixedLabel(labels, String(key));

  let loader = execution.labelLoaders?.get(column);
  if (!loader) {
    loader = new DataLoader(async (values) => (await labels(values, execution.context)).map((label) => label ?? null));
    (execution.labelLoaders ??= new Map()).set(column, loader);
  }
  return loader.load(key);
}
