import { getArgumentValues, getNamedType } from 'graphql';
import type { FieldNode, GraphQLObjectType, GraphQLResolveInfo } from 'graphql';
import type { FieldRules } from '../list/model.js';
import type { Caller } from '../list/type-options.js';
import { maySelect } from '../list/visibility.js';
import { selectionDenial } from '../plan/access.js';
import type { WantedPage } from '../plan/wanted.js';
import { emptyWish, settle, wishEntity, wishRelation } from '../plan/wish.js';
import type { Wish } from '../plan/wish.js';
import { MAX_SELECTED_RELATIONS } from '../request/limits.js';
import { refusal, violation } from '../request/query-error.js';
import type { FacetRequest, SummaryRequest } from '../request/types.js';
import { collectFields } from './collect-fields.js';
import type { Collector } from './collect-fields.js';
import type { RecordType } from './record-type.js';

interface Selection {
  readonly wanted: WantedPage;
  /** Selected fields that need a role, by name. */
  readonly restricted: ReadonlyMap<string, FieldRules>;
  /** Facets and summaries, whose arguments may come from variables. */
  readonly groups: readonly (readonly [string, FieldNode])[];
  /** The selection is the same while these variables keep their values. */
  readonly decidedBy: readonly (readonly [string, unknown])[];
}

interface Walk extends Collector {
  readonly restricted: Map<string, FieldRules>;
  relationCount: number;
}

const MOST_VARIANTS = 8;
const NO_GROUPS = new Map<string, never>();

function addFields(wish: Wish, recordType: RecordType, nodes: readonly FieldNode[], walk: Walk): void {
  wish.copies++;
  for (const fieldNodes of collectFields(nodes, walk).values()) {
    const name = fieldNodes[0].name.value;
    const source = recordType.fields.get(name);
    if (!source) continue;
    if (source.rules.roles) walk.restricted.set(`${recordType.type.name}.${name}`, source.rules);
    if (source.needs) wishEntity(wish, source.needs);
    if (source.kind === 'column')
      wish.columns.set(source.property, { key: source.property, column: source.column, form: source.form });
    if (source.kind !== 'relation') continue;
    if (++walk.relationCount > MAX_SELECTED_RELATIONS) {
      throw refusal(
        violation('query.size', [], `A list's selection may follow at most ${MAX_SELECTED_RELATIONS} relations.`),
      );
    }
    addFields(wishRelation(wish, source.relation), source.target, fieldNodes, walk);
  }
}

function analyse(recordType: RecordType, info: GraphQLResolveInfo): Selection {
  const walk: Walk = { info, deciders: new Set(), restricted: new Map(), relationCount: 0 };
  const wish = emptyWish(recordType.entity);
  const names = new Set<string>();
  const groups: [string, FieldNode][] = [];
  for (const [key, nodes] of collectFields(info.fieldNodes, walk)) {
    const name = nodes[0].name.value;
    names.add(name);
    if (name === 'records') addFields(wish, recordType, nodes, walk);
    if (name === 'facet' || name === 'summary') groups.push([key, nodes[0]]);
  }
  const cursors = (['startCursor', 'endCursor'] as const).filter((name) => names.has(name));
  const wanted = {
    record: settle(wish),
    copies: wish.copies,
    rows: cursors.length > 0 || names.has('records') || names.has('hasNext') || names.has('hasPrevious'),
    cursors,
    total: names.has('total') || names.has('pages'),
    estimate: names.has('estimatedTotal'),
    facets: NO_GROUPS,
    summaries: NO_GROUPS,
  };
  const decidedBy = [...walk.deciders].map((name) => [name, info.variableValues[name]] as const);
  return { wanted, restricted: walk.restricted, groups, decidedBy };
}

function withGroups({ wanted, groups }: Selection, info: GraphQLResolveInfo): WantedPage {
  const pageFields = (getNamedType(info.returnType) as GraphQLObjectType).getFields();
  const facets = new Map<string, FacetRequest>();
  const summaries = new Map<string, SummaryRequest>();
  for (const [key, node] of groups) {
    const field = pageFields[node.name.value];
    const args: object = field ? getArgumentValues(field, node, info.variableValues) : {};
    if (node.name.value === 'facet') facets.set(key, args as FacetRequest);
    else summaries.set(key, args);
  }
  return { ...wanted, facets, summaries };
}

export type SelectionReader = (info: GraphQLResolveInfo, caller: Caller | undefined) => WantedPage;

/** Servers cache parsed documents, so a selection is analysed once for each of them. */
export function createSelectionReader(recordType: RecordType): SelectionReader {
  const known = new WeakMap<FieldNode, Selection[]>();

  function selectionOf(info: GraphQLResolveInfo): Selection {
    const node = info.fieldNodes[0];
    if (!node || info.fieldNodes.length > 1) return analyse(recordType, info);
    const variants = known.get(node) ?? [];
    let selection = variants.find(({ decidedBy }) =>
      decidedBy.every(([name, value]) => info.variableValues[name] === value),
    );
    if (!selection) known.set(node, [(selection = analyse(recordType, info)), ...variants].slice(0, MOST_VARIANTS));
    return selection;
  }

  return (info, caller) => {
    const selection = selectionOf(info);
    for (const [name, rules] of selection.restricted)
      if (!maySelect(rules, caller)) throw selectionDenial(caller, name);
    return selection.groups.length > 0 ? withGroups(selection, info) : selection.wanted;
  };
}
