import type { Collection } from '@mikro-orm/core';
import type { PropertyName, Target } from './property-paths.js';

// The paths that a rule may name, as unions. Checking the given text, as `PropertyPath` does, needs inference, and
// `defineType<Book, Context>(…)` turns that off. Entities refer to each other, so the unions stop at three names. A
// longer path is checked by its first name here, and in full at start-up.

type Value = string | number | bigint | boolean | Date | Uint8Array | readonly unknown[];

/** An embeddable or a JSON object looks like an entity. Start-up tells them apart. */
type RelationName<T> = {
  [K in PropertyName<T>]: unknown extends T[K]
    ? never
    : Target<T[K]> extends Value
      ? never
      : string extends keyof Target<T[K]>
        ? never
        : K;
}[PropertyName<T>];

type ToManyName<T> = {
  [K in RelationName<T>]: NonNullable<T[K]> extends Collection<infer _Item> ? K : never;
}[RelationName<T>];

type ToOneName<T> = Exclude<RelationName<T>, ToManyName<T>>;

type Fields1<T> = Exclude<PropertyName<T>, ToManyName<T>>;
type Fields2<T> = Fields1<T> | { [K in ToOneName<T>]: `${K}.${Fields1<Target<T[K]>>}` }[ToOneName<T>];
type Fields3<T> = Fields1<T> | { [K in ToOneName<T>]: `${K}.${Fields2<Target<T[K]>>}` }[ToOneName<T>];

type Routes2<T> = { [K in RelationName<T>]: `${K}.${RelationName<Target<T[K]>>}` }[RelationName<T>];
type Routes3<T> = { [K in RelationName<T>]: `${K}.${Routes2<Target<T[K]>>}` }[RelationName<T>];

type LongPath<First extends string> = `${First}.${string}.${string}.${string}`;

/** A property that is no collection, or a to-one path to one. */
export type FieldPath<T> = Fields3<T> | LongPath<ToOneName<T>>;

/** A path of one or two relations. The rule under it is checked against the type that it leads to. */
export type NearRoute<T> = RelationName<T> | Routes2<T>;

/** A longer path of relations. The rule under it is checked at start-up. */
export type FarRoute<T> = Routes3<T> | LongPath<RelationName<T>>;

/** What `up` may follow. */
export type ParentName<T> = string extends keyof T ? string : ToOneName<T>;
