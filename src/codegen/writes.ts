import type { GraphQLArgument, GraphQLInputField, GraphQLInputType, GraphQLSchema } from 'graphql';
import {
  ACTION_DESCRIPTION,
  KEY_DESCRIPTION,
  REQUIRED_DESCRIPTION,
  VERSION_DESCRIPTION,
  WRITE_ACTIONS,
  mutationsOf,
  typePrefixOf,
} from '../request/writes.js';
import { union } from './print.js';
import type { Members } from './print.js';

// Types are told apart by their members, not by instanceof: the generator may have loaded its own copy of graphql.

type ScalarTypes = Record<string, string | { input: string }>;
type Input = GraphQLArgument | GraphQLInputField;

const SCALARS: ScalarTypes = {
  String: 'string',
  ID: 'string | number',
  Int: 'number',
  Float: 'number',
  Boolean: 'boolean',
  SafeInt: 'number',
  DateTimeISO: 'string',
  JSON: 'string | number | boolean | object',
};

const braced = (members: readonly string[]): string => `{ ${members.join('; ')} }`;
const isNonNull = (type: GraphQLInputType): boolean => String(type).endsWith('!');

/** `within` names the input types on the way here, since one of an author's own may hold itself. */
function typeOf(type: GraphQLInputType, scalars: ScalarTypes, within: readonly string[]): string {
  if ('ofType' in type) {
    const inner = typeOf(type.ofType, scalars, within);
    return isNonNull(type) ? inner : `Array<${inner}${isNonNull(type.ofType) ? '' : ' | null'}>`;
  }
  if ('getValues' in type) return union(type.getValues().map(({ name }) => name));
  if ('getFields' in type) {
    // `WriteVariables` puts the list's own conditions in the place of QueryFilters.
    if (type.name === 'QueryFilters' || within.includes(type.name)) return 'object';
    const [fields, inner] = [Object.values(type.getFields()), [...within, type.name]];
    if (type.description !== KEY_DESCRIPTION) return objectOf(fields, scalars, inner);
    return braced(fields.map((part) => `${part.name}: ${typeOf(part.type, scalars, inner)}`));
  }
  const scalar = scalars[type.name] ?? 'unknown';
  return typeof scalar === 'string' ? scalar : scalar.input;
}

function memberOf(
  { name, type, defaultValue, description }: Input,
  scalars: ScalarTypes,
  within: readonly string[],
): string {
  if (description?.startsWith(REQUIRED_DESCRIPTION) && 'getFields' in type) {
    const required = description.slice(REQUIRED_DESCRIPTION.length).split(', ');
    const members = Object.values(type.getFields()).map((field) =>
      required.includes(field.name)
        ? `${field.name}: ${typeOf(field.type, scalars, within)}`
        : memberOf(field, scalars, within),
    );
    return `${name}: ${braced(members)}`;
  }
  const isVersion = name === 'version' && String(type) === 'FilterValue';
  const given = isVersion ? 'number | string' : typeOf(type, scalars, within);
  if (!isNonNull(type)) return `${name}?: ${given} | null`;
  return `${name}${defaultValue === undefined ? '' : '?'}: ${given}`;
}

/** Where a version is needed, an update that can add has a second form: no version, and nothing in `values`. */
function objectOf(inputs: readonly Input[], scalars: ScalarTypes, within: readonly string[]): string {
  const withMember = (changed: Input | undefined, member: string): string =>
    braced(inputs.map((input) => (input === changed ? member : memberOf(input, scalars, within))));
  const [version, values, add] = ['version', 'values', 'add'].map((name) => inputs.find((each) => each.name === name));
  if (version?.description !== VERSION_DESCRIPTION || (add && !values)) return withMember(undefined, '');
  // Null is for a row whose version is NULL.
  const versioned = withMember(version, 'version: number | string | null');
  if (!add || !values || !('getFields' in values.type)) return versioned;
  const nothing = braced(Object.keys(values.type.getFields()).map((name) => `${name}?: undefined`));
  return `${versioned} | ${withMember(values, `values?: ${nothing} | null`)}`;
}

/** `writes`, with the arguments of each of the list's mutations. Nothing for a list that has none. */
export function writeMembers(schema: GraphQLSchema, list: string, scalars: ScalarTypes = {}): Members {
  const record = Object.values(schema.getQueryType()?.getFields() ?? {}).find(({ description }) =>
    description?.startsWith(`One record of \`${list}\``),
  );
  if (!record) return [];
  const mutations = schema.getMutationType()?.getFields() ?? {};
  const standard = WRITE_ACTIONS.filter((action) => action !== 'action').flatMap((action) =>
    mutationsOf(record.name, action),
  );
  // An action may have any name, so it is told by its description and by the key that it takes.
  const key = `${typePrefixOf(record.name)}Key`;
  const actions = Object.values(mutations).filter(
    ({ description, args }) =>
      description === ACTION_DESCRIPTION &&
      args.some(({ name, type }) => /^keys?$/.test(name) && String(type).replace(/[[\]!]/g, '') === key),
  );
  const writes = [...standard, ...actions].flatMap(({ name }): Members => {
    const mutation = mutations[name];
    return mutation ? [[name, objectOf(mutation.args, { ...SCALARS, ...scalars }, [])]] : [];
  });
  return writes.length > 0 ? [['writes', writes]] : [];
}
