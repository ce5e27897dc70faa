import type { Container, FieldType, SearchOp } from '../request/operators.js';
import type { Converter } from '../values/converter.js';

/**
 * How a value goes into a record. `text` is for a String field, `json` for a scalar that takes any JSON, `date` for a
 * date scalar, and `native` is what the driver parses.
 */
export type ValueForm = 'text' | 'json' | 'date' | 'native';

/** From what the driver gave to what a record holds. It is never called on NULL. */
export type Decoder = (stored: unknown) => unknown;

/** How a value comes back exactly: the cast that it is selected with, and what is then made of it. */
export interface Reading {
  readonly cast: string;
  readonly decode: Decoder;
}

/** All that querygate knows of one PostgreSQL type. What is equal or ordered is left to PostgreSQL. */
export interface ColumnType {
  /** One spelling for each type, without its length or schema. */
  readonly name: string;
  /** Decides its operators and metrics. */
  readonly fieldType: FieldType;
  readonly converter?: Converter;
  /** Stored values that the converter refuses, as they are printed. A key or a field's new value may be one. */
  readonly alsoPrints?: RegExp;
  readonly isSortable: boolean;
  /** The type that a compared value is bound as. Without one, it takes the column's. */
  readonly bindsAs?: string;
  /** It is stored with trailing spaces, which a cast to text drops. */
  readonly isPadded?: boolean;
  /** Its text depends on settings such as `extra_float_digits` or `IntervalStyle`. */
  readonly dependsOnSettings?: boolean;
  /** It reads best as JSON: json, jsonb and arrays. */
  readonly isStructured?: boolean;
  /** It is known by PostgreSQL's text for it, which is also how a key of it is read. */
  readonly isPrinted?: boolean;
  /** A value is bound as this type and then cast, because its own text depends on the locale. */
  readonly castFrom?: string;
  /** The operators that it takes beside the comparisons. */
  readonly searches?: readonly SearchOp[];
  readonly container?: Container;
  /** The type of an array's items. */
  readonly item?: ColumnType;
  /** The type of a range's ends. */
  readonly end?: ColumnType;
  readonly isMultirange?: boolean;
  readonly read: (form: ValueForm, timeZone: string) => Reading;
}
