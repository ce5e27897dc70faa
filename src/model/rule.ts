import type { FilterOp } from '../request/operators.js';

/** True or false for one row and one caller. A string is the name of a rule under the type's `named`. */
export type Rule =
  | boolean
  | string
  | ({
      /** What a refusal says. */
      message?: string;
    } & (
      | {
          /** A property, or a to-one path to one. */
          field: string;
          op: FilterOp;
          /** As in a request. On a date or a date-time, `now` is the time of the transaction. */
          value?: unknown;
          /** In place of `value`. A claim that is missing, empty or of the wrong type never helps the caller. */
          claim?: string;
          ignoreCase?: boolean;
        }
      | { all: readonly Rule[] }
      | { any: readonly Rule[] }
      | { not: Rule }
      | { roles: readonly string[] }
      | {
          /** A path of relations, or with `up` also `self`. */
          some: string;
          /** A to-one relation from that type to itself. A row that it leads to, in any number of steps, counts too. */
          up?: string;
          where?: Rule;
        }
      | { none: string; up?: string; where?: Rule }
      | { every: string; where: Rule }
      | { can: 'read' | 'update' | 'delete'; of: string }
    ));

export interface PolicyOptions {
  /** ANDed with the type's `scope`, wherever the type is read. */
  read?: Rule;
  /** It stands for those of `create`, `update` and `delete` that are not given. */
  write?: Rule;
  /** It is tested on the stored row. */
  create?: Rule;
  /** It is tested before the update and, unless `afterUpdate` is given, after it. */
  update?: Rule;
  afterUpdate?: Rule;
  /** It also holds for a restore and a purge. */
  delete?: Rule;
}
