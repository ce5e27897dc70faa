import { GraphQLIncludeDirective, GraphQLSkipDirective, Kind, getDirectiveValues } from 'graphql';
import type { FieldNode, FragmentDefinitionNode, GraphQLResolveInfo, InlineFragmentNode, SelectionNode } from 'graphql';

export interface Collector {
  readonly info: Pick<GraphQLResolveInfo, 'fragments' | 'variableValues'>;
  /** The variables that decided what is selected. */
  readonly deciders: Set<string>;
}

function isIncluded(node: SelectionNode, { info, deciders }: Collector): boolean {
  if (!node.directives?.length) return true;
  for (const { value } of node.directives.flatMap((directive) => directive.arguments ?? [])) {
    if (value.kind === Kind.VARIABLE) deciders.add(value.name.value);
  }
  const skip = getDirectiveValues(GraphQLSkipDirective, node, info.variableValues);
  const include = getDirectiveValues(GraphQLIncludeDirective, node, info.variableValues);
  return skip?.if !== true && include?.if !== false;
}

/**
 * The fields selected under some nodes, by their key in the reply. By default a fragment's type condition is not looked
 * at: a field that the parent type lacks is ignored later.
 */
export function collectFields(
  parents: readonly FieldNode[],
  collector: Collector,
  applies: (typeName: string) => boolean = () => true,
): Map<string, [FieldNode, ...FieldNode[]]> {
  const fields = new Map<string, [FieldNode, ...FieldNode[]]>();
  const spread = new Set<string>();

  function enter(fragment: InlineFragmentNode | FragmentDefinitionNode | undefined): void {
    if (!fragment?.typeCondition || applies(fragment.typeCondition.name.value))
      visit(fragment?.selectionSet.selections);
  }

  function visit(selections: readonly SelectionNode[] = []): void {
    for (const node of selections) {
      if (!isIncluded(node, collector)) continue;
      if (node.kind === Kind.FIELD) {
        const key = (node.alias ?? node.name).value;
        if (!fields.get(key)?.push(node)) fields.set(key, [node]);
      } else if (node.kind === Kind.INLINE_FRAGMENT) {
        enter(node);
      } else if (!spread.has(node.name.value)) {
        spread.add(node.name.value);
        enter(collector.info.fragments[node.name.value]);
      }
    }
  }

  for (const parent of parents) visit(parent.selectionSet?.selections);
  return fields;
}
