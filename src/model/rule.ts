import type { FilterOp } from '../request/operators.js';
import type { ValueAt } from './property-paths.js';
import type { FarRoute, FieldPath, NearRoute, ParentName } from './rule-paths.js';

/** An entity whose properties are not known. A rule over it takes any path. */
type Untyped = Record<string, unknown>;

interface WithMessage {
  /** What a refusal says. */
  message?: string;
}

interface FieldRule<Path> extends WithMessage {
  /** A property, or a to-one path to one. */
  field: Path;
  op: FilterOp;
  /** As in a request. On a date or a date-time, `now` is the time of the transaction. */
  value?: unknown;
  /** In place of `value`. A claim that is missing, empty or of the wrong type never helps the caller. */
  claim?: string;
  ignoreCase?: boolean;
}

interface AllRule<Part> extends WithMessage {
  all: readonly Part[];
}

interface AnyRule<Part> extends WithMessage {
  any: readonly Part[];
}

interface NotRule<Part> extends WithMessage {
  not: Part;
}

interface RolesRule extends WithMessage {
  roles: readonly string[];
}

interface CanRule<Path> extends WithMessage {
  can: 'read' | 'update' | 'delete';
  of: Path;
}

/** The compiler works out an interface's members once for each entity, however many paths lead to it. */
interface Over<Related> {
  some: {
    /** A to-one relation from that type to itself. A row that it leads to, in any number of steps, counts too. */
    up?: ParentName<Related>;
    /** A name in it is one of the related type's. */
    where?: Rule<Related, string>;
    message?: string;
  };
  every: { where: Rule<Related, string>; message?: string };
}

// Each lacks the others' keys, so that an error is about the one form that was meant.
type RelatedRule<Path, Related> =
  | ({
      /** A path of relations, or with `up` also `self`. */
      some: Path;
      none?: undefined;
      every?: undefined;
    } & Over<Related>['some'])
  | ({ none: Path; some?: undefined; every?: undefined } & Over<Related>['some'])
  | ({ every: Exclude<Path, 'self'>; some?: undefined; none?: undefined } & Over<Related>['every']);

type RulesAlong<T, Path> = Path extends string ? RelatedRule<Path, ValueAt<T, Path>> : never;

type RelatedRules<T> = string extends keyof T
  ? RelatedRule<string, Untyped> | CanRule<string>
  : | RulesAlong<T, NearRoute<T>>
    | RelatedRule<FarRoute<T>, Untyped>
    | RelatedRule<'self', T>
    | CanRule<NearRoute<T> | FarRoute<T>>;

/**
 * True or false for one row of `T` and one caller. A string is the name of a rule under the type's `named`, and `Name`
 * says which names it may use.
 *
 * @example
 * const mine: Rule<Expense> = { field: 'owner.id', op: 'EQ', claim: 'sub' };
 */
export type Rule<T = Untyped, Name extends string = string extends keyof T ? string : never> =
  | boolean
  | Name
  | FieldRule<string extends keyof T ? string : FieldPath<T>>
  | AllRule<Rule<T, Name>>
  | AnyRule<Rule<T, Name>>
  | NotRule<Rule<T, Name>>
  | RolesRule
  | RelatedRules<T>;

export interface PolicyOptions<Given = Rule> {
  /** ANDed with the type's `scope`, wherever the type is read. */
  read?: Given;
  /** It stands for those of `create`, `update` and `delete` that are not given. */
  write?: Given;
  /** It is tested on the stored row. */
  create?: Given;
  /** It is tested before the update and, unless `afterUpdate` is given, after it. */
  update?: Given;
  afterUpdate?: Given;
  /** It also holds for a restore and a purge. */
  delete?: Given;
}
