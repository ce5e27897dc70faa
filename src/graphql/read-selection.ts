import { getArgumentValues, getNamedType } from 'graphql';
import type { FieldNode, GraphQLObjectType, GraphQLResolveInfo } from 'graphql';
import type { FieldRules } from '../model/entity.js';
import type { Caller } from '../model/type-options.js';
import { maySelect } from '../model/visibility.js';
import { selectionDenial } from '../plan/access.js';
import { closeSelection, openSelection, selectEntity, selectRelation } from '../plan/open-selection.js';
import type { OpenSelection } from '../plan/open-selection.js';
import type { PageSelection, ShownSize } from '../plan/selection.js';
import { collectFields } from '../reply/collect-fields.js';
import type { Collector } from '../reply/collect-fields.js';
import { MAX_SELECTED_RELATIONS } from '../request/limits.js';
import { refusal, violation } from '../request/query-error.js';
import type { FacetRequest, SummaryRequest } from '../request/types.js';
import { recordKeyOf } from './record-type.js';
import type { NestedList, RecordType } from './record-type.js';

export interface FieldSelection extends PageSelection {
  /** The lists that are selected on its records, at any depth short of another such list. */
  readonly nested: readonly { readonly list: NestedList; readonly nodes: readonly FieldNode[] }[];
  readonly relationCount: number;
}

interface Analysis {
  readonly selection: FieldSelection;
  /** Selected fields that need a role, by name. */
  readonly restricted: ReadonlyMap<string, FieldRules>;
  /** Facets and summaries, whose arguments may come from variables. */
  readonly groups: readonly (readonly [string, FieldNode])[];
  /** The selection is the same while these variables keep their values. */
  readonly decidedBy: readonly (readonly [string, unknown])[];
}

interface Walk extends Collector {
  readonly restricted: Map<string, FieldRules>;
  readonly nested: FieldSelection['nested'][number][];
  relationCount: number;
}

const MOST_VARIANTS = 8;
const NO_GROUPS = new Map<string, never>();

export function checkRelationCount(count: number): void {
  if (count <= MAX_SELECTED_RELATIONS) return;
  throw refusal(
    violation('query.size', [], `A list's selection may follow at most ${MAX_SELECTED_RELATIONS} relations.`),
  );
}

type Fields = ReturnType<typeof collectFields>;

/** Each field has quotes, a colon and a comma. The name of a type is taken to be 30 bytes long. */
function nameBytesOf(fields: Fields): number {
  let bytes = 2;
  for (const [key, [{ name }]] of fields) bytes += key.length + (name.value === '__typename' ? 34 : 4);
  return bytes;
}

function shownSizeOf(fields: Fields, valueNames: readonly string[]): ShownSize {
  const names = [...fields.values()].map(([{ name }]) => name.value);
  const copies = valueNames.map((valueName) => names.filter((name) => name === valueName).length);
  return { nameBytes: nameBytesOf(fields), copies: Math.max(0, ...copies) };
}

function addFields(open: OpenSelection, recordType: RecordType, nodes: readonly FieldNode[], walk: Walk): void {
  open.copies++;
  const fields = collectFields(nodes, walk);
  open.nameBytes += nameBytesOf(fields);
  for (const fieldNodes of fields.values()) {
    const name = fieldNodes[0].name.value;
    const source = recordType.fields.get(name);
    if (!source) continue;
    if (source.rules.roles) walk.restricted.set(`${recordType.type.name}.${name}`, source.rules);
    if (source.needs) selectEntity(open, source.needs);
    if (source.kind === 'column') {
      const { property: key, column, form } = source;
      open.columns.set(key, { key, column, form, copies: (open.columns.get(key)?.copies ?? 0) + 1 });
      const own = recordKeyOf(source);
      if (own !== key) open.columns.set(own, { key: own, column, form, copies: 0 });
    } else if (source.kind === 'can') {
      for (const [{ name: mutation }] of collectFields(fieldNodes, walk).values()) {
        const column = source.columns.get(mutation.value);
        if (column) open.columns.set(column.fieldName, { key: column.fieldName, column, form: 'native', copies: 1 });
      }
    }
    if (source.nested) walk.nested.push({ list: source.nested, nodes: fieldNodes });
    if (source.nested?.relation) open.links.add(source.nested.relation);
    if (source.kind !== 'relation') continue;
    checkRelationCount(++walk.relationCount);
    addFields(selectRelation(open, source.relation), source.target, fieldNodes, walk);
  }
}

/** What a field returns: a page of records, or records themselves. */
type Returning = 'page' | 'records';

function analyse(recordType: RecordType, info: GraphQLResolveInfo, returning: Returning): Analysis {
  const walk: Walk = { info, deciders: new Set(), restricted: new Map(), nested: [], relationCount: 0 };
  const open = openSelection(recordType.entity);
  const names = new Set<string>();
  const groups: [string, FieldNode][] = [];
  if (returning === 'records') addFields(open, recordType, info.fieldNodes, walk);
  const pageFields: Fields = returning === 'page' ? collectFields(info.fieldNodes, walk) : new Map<never, never>();
  const groupSizes = new Map<string, ShownSize>();
  for (const [key, nodes] of pageFields) {
    const name = nodes[0].name.value;
    names.add(name);
    if (name === 'records') addFields(open, recordType, nodes, walk);
    if (name !== 'facet' && name !== 'summary') continue;
    groups.push([key, nodes[0]]);
    groupSizes.set(key, shownSizeOf(collectFields(nodes, walk), ['value', 'keys', 'values']));
  }
  const cursors = (['startCursor', 'endCursor'] as const).filter((name) => names.has(name));
  const selection = {
    record: closeSelection(open),
    copies: open.copies,
    rows: open.copies > 0 || cursors.length > 0 || names.has('hasNext') || names.has('hasPrevious'),
    cursors,
    total: names.has('total') || names.has('pages'),
    estimate: names.has('estimatedTotal'),
    facets: NO_GROUPS,
    summaries: NO_GROUPS,
    shown: { page: shownSizeOf(pageFields, cursors), groups: groupSizes },
    nested: walk.nested,
    relationCount: walk.relationCount,
  };
  const decidedBy = [...walk.deciders].map((name) => [name, info.variableValues[name]] as const);
  return { selection, restricted: walk.restricted, groups, decidedBy };
}

function withGroups({ selection, groups }: Analysis, info: GraphQLResolveInfo): FieldSelection {
  const pageFields = (getNamedType(info.returnType) as GraphQLObjectType).getFields();
  const facets = new Map<string, FacetRequest>();
  const summaries = new Map<string, SummaryRequest>();
  for (const [key, node] of groups) {
    const field = pageFields[node.name.value];
    const args: object = field ? getArgumentValues(field, node, info.variableValues) : {};
    if (node.name.value === 'facet') facets.set(key, args as FacetRequest);
    else summaries.set(key, args);
  }
  return { ...selection, facets, summaries };
}

export type SelectionReader = (info: GraphQLResolveInfo, caller: Caller | undefined) => FieldSelection;

/** Servers cache parsed documents, so a selection is analysed once for each of them. */
export function createSelectionReader(recordType: RecordType, returning: Returning = 'page'): SelectionReader {
  const known = new WeakMap<FieldNode, Analysis[]>();

  function analysisOf(info: GraphQLResolveInfo): Analysis {
    const node = info.fieldNodes[0];
    if (!node || info.fieldNodes.length > 1) return analyse(recordType, info, returning);
    const variants = known.get(node) ?? [];
    let analysis = variants.find(({ decidedBy }) =>
      decidedBy.every(([name, value]) => info.variableValues[name] === value),
    );
    if (!analysis)
      known.set(node, [(analysis = analyse(recordType, info, returning)), ...variants].slice(0, MOST_VARIANTS));
    return analysis;
  }

  return (info, caller) => {
    const analysis = analysisOf(info);
    for (const [name, rules] of analysis.restricted) if (!maySelect(rules, caller)) throw selectionDenial(caller, name);
    return analysis.groups.length > 0 ? withGroups(analysis, info) : analysis.selection;
  };
}
