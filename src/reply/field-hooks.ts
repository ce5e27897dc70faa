import type { GraphQLResolveInfo } from 'graphql';
import type { ShownField } from './compile-records.js';
import { markOf } from './plain-fields.js';

// Apollo's plugins may listen to every field. Its cache control does so by default, but reads only a field's
// declaration, and needs to hear of it once. Any other listener must go on hearing of each record's fields.

type Dispatch = (field: object) => (error: null, result: unknown) => void;

/** Apollo exports neither symbol. It puts them on the context of an operation that has listeners. */
const DISPATCHER = 'apolloServerExecutionDispatcherWillResolveField';
const DEFAULT_RESOLVER = 'apolloServerUserFieldResolver';

/** Lets one listener read the field's `info`, and stops any that reads more or comes after it. */
class Announcement {
  #isRead = false;

  constructor(private readonly own: GraphQLResolveInfo) {}

  get info(): GraphQLResolveInfo {
    if (this.#isRead) return this.source;
    this.#isRead = true;
    return this.own;
  }

  get source(): never {
    throw new Error('A plugin besides cache control listens to fields.');
  }

  get args(): never {
    return this.source;
  }

  get contextValue(): never {
    return this.source;
  }
}

/** Tells cache control of each field. It is false if something else listens too, or stands between. */
export function announceFields(fields: readonly ShownField[], context: object, outer: GraphQLResolveInfo): boolean {
  const field = outer.parentType.getFields()[outer.fieldName];
  if (field && markOf(field)?.resolve === field.resolve) return true;
  const symbols = Object.getOwnPropertySymbols(context);
  const symbol = symbols.find(({ description }) => description === DISPATCHER);
  if (!symbol || symbols.some(({ description }) => description === DEFAULT_RESOLVER)) return false;
  const dispatch = (context as Record<symbol, Dispatch>)[symbol] as Dispatch;
  try {
    return fields.every(({ parentType, field: { name, type }, nodes }) => {
      const path = { prev: outer.path, key: name, typename: parentType.name };
      const info = {
        ...outer,
        cacheControl: undefined as unknown,
        parentType,
        fieldName: name,
        returnType: type,
        fieldNodes: nodes,
        path,
      };
      dispatch(new Announcement(info))(null, undefined);
      return info.cacheControl !== undefined;
    });
  } catch {
    return false;
  }
}
