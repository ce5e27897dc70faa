import { astFromValue, buildSchema, findBreakingChanges, print } from 'graphql';
import { isInputObjectType, isInterfaceType, isObjectType } from 'graphql';
import type { GraphQLArgument, GraphQLInputField, GraphQLSchema } from 'graphql';

function defaultsIn(schema: GraphQLSchema): Map<string, string> {
  const defaults = new Map<string, string>();
  function add(owner: string, inputs: readonly (GraphQLArgument | GraphQLInputField)[]): void {
    for (const { name, type, defaultValue } of inputs) {
      const value = astFromValue(defaultValue, type);
      defaults.set(`${owner}.${name}`, value ? print(value) : 'none');
    }
  }
  for (const type of Object.values(schema.getTypeMap())) {
    if (isInputObjectType(type)) add(type.name, Object.values(type.getFields()));
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    for (const field of Object.values(type.getFields())) add(`${type.name}.${field.name}`, field.args);
  }
  for (const { name, args } of schema.getDirectives()) add(`@${name}`, args);
  return defaults;
}

export function graphqlLosses(beforeSdl: string, afterSdl: string): string[] {
  const [before, after] = [buildSchema(beforeSdl), buildSchema(afterSdl)];
  const defaults = defaultsIn(after);
  // graphql-js counts a changed default as merely dangerous, and does not look at those of input fields.
  const changedDefaults = [...defaultsIn(before)].flatMap(([name, was]) => {
    const is = defaults.get(name) ?? was;
    return is === was ? [] : [`The default of ${name} changed from ${was} to ${is}.`];
  });
  return [...findBreakingChanges(before, after).map(({ description }) => description), ...changedDefaults];
}
