import { Kind } from 'graphql';
import type { DocumentNode, FieldNode, FragmentDefinitionNode, FragmentSpreadNode, SelectionSetNode } from 'graphql';
import { exceeded, fragmentCycle, tooManyAliases } from './breach.js';
import type { Breach } from './breach.js';
import type { RequestLimits } from './request-limits.js';

/** A place in the result. Fields with the same response name merge into one. */
interface Place {
  depth: number;
  introspection: boolean;
  copies: number;
  spreads: number;
  children: Map<string, Place>;
}

const newPlace = (depth: number, introspection: boolean): Place => ({
  depth,
  introspection,
  copies: 0,
  spreads: 0,
  children: new Map(),
});

/** Expands every fragment where it is spread. `selections` bounds the work and `nesting` the recursion. */
export function checkSelections(document: DocumentNode, limits: RequestLimits): Breach | undefined {
  const operations = document.definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  const fragments = document.definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  const fragmentsByName = new Map(fragments.map((node) => [node.name.value, node]));
  const reached = new Set<object>();
  const open = new Set<FragmentDefinitionNode>();
  let selections = 0;
  let aliases = 0;

  function visitSet(set: SelectionSetNode, place: Place, nesting: number): Breach | undefined {
    if (nesting > limits.nesting) {
      return exceeded('nesting', limits.nesting, 'The document is nested too deeply through its fragments.');
    }
    for (const node of set.selections) {
      if (++selections > limits.selections) {
        return exceeded('selections', limits.selections, 'The document selects too many fields, fragments included.');
      }
      let breach: Breach | undefined;
      if (node.kind === Kind.FIELD) breach = visitField(node, place, nesting);
      else if (node.kind === Kind.FRAGMENT_SPREAD) breach = visitSpread(node, place, nesting);
      else breach = visitSet(node.selectionSet, place, nesting + 1);
      if (breach) return breach;
    }
    return undefined;
  }

  function visitField(node: FieldNode, parent: Place, nesting: number): Breach | undefined {
    const name = node.name.value;
    const responseName = node.alias?.value ?? name;
    let place = parent.children.get(responseName);
    if (!place) {
      place = newPlace(parent.depth + 1, parent.introspection || name === '__schema' || name === '__type');
      parent.children.set(responseName, place);
      if (node.alias && ++aliases > limits.aliases) return tooManyAliases(limits.aliases);
    }
    if (place.depth > limits.depth && !place.introspection) {
      return exceeded('depth', limits.depth, 'The selection is too deep.');
    }
    if (++place.copies > limits.repeats) {
      return exceeded('repeats', limits.repeats, 'One field is selected too many times at the same place.');
    }
    return node.selectionSet && visitSet(node.selectionSet, place, nesting + 1);
  }

  function visitSpread(node: FragmentSpreadNode, place: Place, nesting: number): Breach | undefined {
    if (++place.spreads > limits.repeats) {
      return exceeded('repeats', limits.repeats, 'Too many fragments are spread at the same place.');
    }
    const fragment = fragmentsByName.get(node.name.value);
    if (!fragment) return undefined;
    if (open.has(fragment)) return fragmentCycle(node.name.value);
    reached.add(fragment);
    open.add(fragment);
    const breach = visitSet(fragment.selectionSet, place, nesting + 1);
    open.delete(fragment);
    return breach;
  }

  // Validation also reads the fragments that no operation uses.
  for (const definition of [...operations, ...fragments]) {
    if (reached.has(definition)) continue;
    aliases = 0;
    const breach = visitSet(definition.selectionSet, newPlace(0, false), 1);
    if (breach) return breach;
  }
  return undefined;
}
