import { responsePathAsArray } from 'graphql';
import type { FieldNode, GraphQLResolveInfo, GraphQLSchema, OperationDefinitionNode } from 'graphql';
import { createSlot } from '../request/slot.js';
import { compiledRecordsFor, withSelections } from './compile-records.js';
import type { CompiledRecords, Remainder, Showing } from './compile-records.js';
import { announceFields } from './field-hooks.js';
import { plainFieldOf, vetFields } from './plain-fields.js';

// graphql-js builds arguments, a path and an info object for each field of each record. So the compiled function shows
// the records, graphql-js executes only the fields that have an author's code, and the two are put together when it has
// finished. Anything unusual is left to graphql-js whole, so that every error is its own.

type Fields = Record<string, unknown>;

interface Held {
  readonly path: (string | number)[];
  readonly shown: unknown;
  readonly remainder: Remainder | undefined;
}

export interface Executing {
  readonly schema: GraphQLSchema;
  readonly operation: OperationDefinitionNode;
  readonly contextValue: object;
}

/** What a server has learnt over its life. */
export interface Host {
  listensToFields: boolean;
}

const holders = createSlot<Omit<Executing, 'contextValue'> & { host: Host; held: Held[] }>('held records');

/** An error in the remainder may have nulled a record or a relation. */
function merged(shown: unknown, executed: unknown, remainder: Remainder): unknown {
  if (executed == null) return null;
  if (Array.isArray(shown)) return shown.map((each, index) => merged(each, (executed as unknown[])[index], remainder));
  const record = shown as Fields;
  for (const [key, inner] of remainder) {
    const value = (executed as Fields)[key];
    record[key] = inner ? merged(record[key], value, inner) : value;
  }
  return record;
}

/** Call it before an operation is executed, and what it returns with the data, before anything else reads that. */
export function beginHolding({ schema, operation, contextValue }: Executing, host: Host): (data: unknown) => void {
  vetFields(schema);
  const held: Held[] = [];
  holders.set(contextValue, { schema, operation, host, held });
  return (data) => {
    // A page of children is complete before the records that it is merged into.
    for (const { path, shown, remainder } of held.reverse()) {
      const key = path.pop() ?? '';
      const parent = path.reduce((outer, step) => (outer as Fields | null | undefined)?.[step], data) as Fields | null;
      if (parent?.[key]) parent[key] = remainder ? merged(shown, parent[key], remainder) : shown;
    }
  };
}

function compiledIfSafe(context: object, info: GraphQLResolveInfo, host: Host): CompiledRecords | undefined {
  if (host.listensToFields || !plainFieldOf(info.parentType.getFields()[info.fieldName])) return undefined;
  const compiled = compiledRecordsFor(context, info);
  // The pages of many owners share their nodes, which must stay whole for any that is left to graphql-js.
  const isRepeated = compiled.remainder && responsePathAsArray(info.path).some((step) => typeof step === 'number');
  if (isRepeated || compiled.fields.length === 0) return undefined;
  host.listensToFields = !announceFields(compiled.fields, context, info);
  return host.listensToFields ? undefined : compiled;
}

/** What a field that has these records gives to graphql-js. */
export function holdRecords(records: unknown, context: object, info: GraphQLResolveInfo): unknown {
  const holder = holders.get(context);
  // A resolver may execute a document of its own with the same context.
  if (holder?.operation !== info.operation || holder.schema !== info.schema) return records;
  if (!Array.isArray(records) || records.length === 0) return records;

  const showing: Showing = { context, info, pending: [] };
  try {
    const compiled = compiledIfSafe(context, info, holder.host);
    if (!compiled) return records;
    const { remainder, selections } = compiled;
    const shown = compiled.show(records, showing);
    const hold = (): unknown => {
      holder.held.push({ path: responsePathAsArray(info.path), shown, remainder });
      if (!selections) return [];
      // graphql-js made this array for this execution, and reads the selection from it next.
      (info.fieldNodes as FieldNode[]).splice(0, Infinity, ...withSelections(info.fieldNodes, selections));
      return records;
    };
    return showing.pending.length > 0 ? Promise.all(showing.pending).then(hold, (): unknown => records) : hold();
  } catch {
    // graphql-js asks for the same labels, and reports any that fail.
    void Promise.allSettled(showing.pending);
    return records;
  }
}
