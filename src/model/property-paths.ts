import type { Collection, LazyRef, Reference } from '@mikro-orm/core';
import type { ComparisonOp, EqualityOp, FilterOp, SearchOp } from '../request/operators.js';

/** What a property leads to: the entity behind a reference or collection, else its own type. */
export type Target<V> =
  NonNullable<V> extends Collection<infer Item extends object>
    ? Item
    : NonNullable<V> extends Reference<infer Item extends object>
      ? Item
      : Unwrapped<NonNullable<V>>;

/** Any object fits the optional brand of a `LazyRef`, so it is told by its key. */
type Unwrapped<V> = keyof LazyRef.Brand<object> extends keyof V ? (V extends LazyRef.Brand<infer Item> ? Item : V) : V;

export type PropertyName<T> = {
  [K in keyof T & string]: T[K] extends (...args: never[]) => unknown ? never : K;
}[keyof T & string];

export type ValueAt<T, P> = P extends `${infer Head}.${infer Rest}`
  ? Head extends keyof T
    ? ValueAt<Target<T[Head]>, Rest>
    : never
  : P extends keyof T
    ? Target<T[P]>
    : never;

/** `P` if it is a property path of `T`, else the paths that would be right where it goes wrong. */
export type PropertyPath<T, P> = string extends P
  ? string
  : P extends `${infer Head}.${infer Rest}`
    ? Head extends keyof T
      ? Target<T[Head]> extends string | number | bigint | boolean | Date
        ? Head
        : `${Head}.${PropertyPath<Target<T[Head]>, Rest>}`
      : PropertyName<T>
    : P extends PropertyName<T>
      ? P
      : PropertyName<T>;

/** A string may hold a decimal, a date or a UUID. Those are told apart at start-up, from the column. */
export type OperatorFor<V> = [V] extends [never]
  ? FilterOp
  : [V] extends [boolean]
    ? EqualityOp
    : [V] extends [string]
      ? string extends V
        ? FilterOp
        : [V] extends [object]
          ? FilterOp
          : EqualityOp
      : [V] extends [number | bigint | Date]
        ? ComparisonOp
        : ComparisonOp | SearchOp;
