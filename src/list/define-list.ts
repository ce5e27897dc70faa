import type { EntityName } from '@mikro-orm/core';
import type { CheckedOptions, IsUnchecked } from './checked-options.js';
import type { ListOptions } from './list-options.js';

/** A whitelist over an entity, ready for `@ListQuery`. */
export interface List<T extends object = object> {
  readonly entity: EntityName<T>;
  readonly options: ListOptions;
}

/**
 * Says what clients may filter, order and group by. Paths and operators are checked against the entity's type when
 * compiling, and against its columns when the schema is built.
 */
export function defineList<T extends object, const Options extends ListOptions>(
  entity: EntityName<T>,
  options: IsUnchecked<Options> extends true
    ? Options
    : Options extends CheckedOptions<NoInfer<T>, Options>
      ? Options
      : NoInfer<CheckedOptions<T, Options>>,
): List<T> {
  return Object.freeze({ entity, options });
}
