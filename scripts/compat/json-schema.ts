import { isDeepStrictEqual } from 'node:util';
import { fewest } from './fewest.ts';

export interface JsonSchema {
  [keyword: string]: unknown;
  definitions?: Record<string, JsonSchema>;
  $ref?: string;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  type?: string | string[];
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  propertyNames?: JsonSchema;
  items?: JsonSchema;
}

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
const ANNOTATIONS = ['$schema', 'title', 'description', 'deprecated', 'examples', 'definitions'];
const WALKED = ['type', 'const', 'required', 'properties', 'additionalProperties', 'propertyNames', 'items'];
const ANYTHING: JsonSchema = {};

/** Schemas of one type or one value each, which together accept what `schema` does. */
function alternativesOf(schema: JsonSchema, root: JsonSchema): JsonSchema[] {
  const split = (keyword: string, parts: JsonSchema[]): JsonSchema[] =>
    parts.flatMap((part) => alternativesOf({ ...schema, [keyword]: undefined, ...part }, root));
  const { $ref, allOf, anyOf, type, enum: values } = schema;
  if ($ref) {
    const target = root.definitions?.[$ref.replace('#/definitions/', '')];
    if (!target) throw new Error(`The schema does not define ${$ref}.`);
    return split('$ref', [target]);
  }
  if (allOf?.length === 1) return split('allOf', allOf);
  if (anyOf) return split('anyOf', anyOf);
  if (values)
    return split(
      'enum',
      values.map((value) => ({ const: value })),
    );
  if (Array.isArray(type))
    return split(
      'type',
      type.map((one) => ({ type: one })),
    );
  return [schema];
}

function isSameKind(before: JsonSchema, after: JsonSchema): boolean {
  if ('const' in after) return isDeepStrictEqual(before.const, after.const);
  return !after.type || after.type === before.type || (before.type === 'integer' && after.type === 'number');
}

/** A keyword that is not understood here, such as `pattern`, may be dropped but not added or changed. */
function isTightened(keyword: string, was: unknown, is: unknown): boolean {
  if (is === undefined || ANNOTATIONS.includes(keyword) || WALKED.includes(keyword)) return false;
  if (was === undefined) return keyword !== 'default';
  if (LOWER_BOUNDS.includes(keyword)) return Number(is) > Number(was);
  if (UPPER_BOUNDS.includes(keyword)) return Number(is) < Number(was);
  return !isDeepStrictEqual(was, is);
}

function otherKeysOf({ additionalProperties = true }: JsonSchema): JsonSchema | undefined {
  return additionalProperties === true ? ANYTHING : additionalProperties || undefined;
}

/** What `beforeRoot` accepts and `afterRoot` may not. */
export function jsonSchemaLosses(beforeRoot: JsonSchema, afterRoot: JsonSchema): string[] {
  const open: [JsonSchema, JsonSchema][] = [];

  function compare(before: JsonSchema, after: JsonSchema | undefined, path: string): string[] {
    if (!after) return [`${path} is gone`];
    // A definition that holds itself is judged where it was first met.
    if (before === after || open.some(([was, is]) => was === before && is === after)) return [];
    open.push([before, after]);
    const candidates = alternativesOf(after, afterRoot);
    const losses = alternativesOf(before, beforeRoot).flatMap(
      (was) =>
        fewest(
          candidates.filter((is) => isSameKind(was, is)),
          (is) => [...alternativeLosses(was, is, path)],
        ) ?? [`${path} no longer takes ${'const' in was ? JSON.stringify(was.const) : String(was.type ?? 'anything')}`],
    );
    open.pop();
    return losses;
  }

  function* alternativeLosses(before: JsonSchema, after: JsonSchema, path: string): Generator<string> {
    for (const [keyword, is] of Object.entries(after)) {
      if (isTightened(keyword, before[keyword], is)) yield `${path} has the new ${keyword} ${JSON.stringify(is)}`;
    }
    if (after.items) yield* compare(before.items ?? ANYTHING, after.items, `${path}[]`);
    if (before.type !== 'object') return;

    for (const key of after.required ?? []) {
      if (!before.required?.includes(key)) yield `${path}.${key} is newly required`;
    }
    const otherKeys = otherKeysOf(before);
    for (const key of Object.keys({ ...before.properties, ...after.properties })) {
      const was = before.properties?.[key] ?? otherKeys;
      if (was) yield* compare(was, after.properties?.[key], `${path}.${key}`);
    }
    if (otherKeys) yield* compare(otherKeys, otherKeysOf(after), `${path}.*`);
    if (after.propertyNames) {
      yield* compare(before.propertyNames ?? { type: 'string' }, after.propertyNames, `a key of ${path}`);
    }
  }

  return [...new Set(compare(beforeRoot, afterRoot, '$'))];
}
