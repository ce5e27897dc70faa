import { displayName } from '../../catalog/catalog.js';
import type { Config } from '../file/config-shape.js';
import type { ActionModel, RuleModel, ScopeModel, TypeModel } from '../model/model.js';
import { allOf, claimText, clause, describeRule, rolesText, valueText } from './describe-rule.js';
import type { Clause } from './describe-rule.js';
import { offeredChanges, ruleFor } from './guards.js';

function linesOf(start: string, { text, items }: Clause, indent: string): string[] {
  return [`${indent}${start}${text}`, ...items.flatMap((item) => linesOf('- ', item, `${indent}  `))];
}

/** `otherwise` is said where nothing is demanded. */
function entry(title: string, clauses: readonly Clause[], otherwise: string): string[] {
  const whole = allOf(clauses);
  if (whole.text === 'always' || whole.text === 'never')
    return [`  ${title}: ${whole.text === 'never' ? 'nobody' : otherwise}`];
  return linesOf(`${title}: if `, whole, '  ');
}

function clausesOf(rule: RuleModel | undefined): Clause[] {
  return rule ? [describeRule(rule)] : [];
}

function rolesClauses(...lists: (readonly string[] | undefined)[]): Clause[] {
  return lists.flatMap((roles) => (roles ? clause(rolesText(roles)) : []));
}

function describeScope({ route, column, claim, exceptRoles = [] }: ScopeModel): Clause {
  const path = [...route, column].map(({ name }) => name).join('.');
  return clause(`${path} is ${claimText(claim)}${exceptRoles.length > 0 ? `, or ${rolesText(exceptRoles)}` : ''}`);
}

function effectsOf({ set, config: { fields = [], required = [] }, call }: ActionModel): string[] {
  const assignments = set.map(({ operand, source: { value, claim, generate } }) => {
    const source =
      claim === undefined ? (generate ? `a new ${generate}` : valueText(value, operand)) : claimText(claim);
    return `${(operand.field ?? operand.column).name} to ${source}`;
  });
  const sent = fields.map((name) => (required.includes(name) ? `${name} (required)` : name));
  const effects = [
    ...(sent.length > 0 ? [`takes ${sent.join(', ')}`] : []),
    ...(assignments.length > 0 ? [`sets ${assignments.join(', ')}`] : []),
    ...(call ? [`calls ${displayName(call)}`] : []),
  ];
  return effects.length > 0 ? [`    It ${effects.join('; it ')}.`] : [];
}

const READERS = 'whoever can read the row';

function describeType(type: TypeModel, config: Config, types: readonly TypeModel[]): string {
  const { policy, visible } = type.rules;
  const offered = offeredChanges(config, types).filter((each) => each.type === type);
  const write = (title: string, change: 'create' | 'update' | 'delete'): string[] => {
    const rule = ruleFor(type, change);
    return rule || offered.some((each) => each.change === change) ? entry(title, clausesOf(rule), READERS) : [];
  };
  const after = policy.get('afterUpdate');
  return [
    `Policy of ${type.name}`,
    ...entry('Read', [...type.scopes.map(describeScope), ...clausesOf(policy.get('read'))], 'whoever reaches it'),
    ...write('Create', 'create'),
    ...write(after ? 'Update, before the change' : 'Update, before and after the change', 'update'),
    ...(after ? entry('Update, after the change', clausesOf(after), READERS) : []),
    ...write('Delete', 'delete'),
    ...type.actions.flatMap((action) => {
      const roles = rolesClauses(config.lists[action.list]?.roles, action.config.roles);
      const clauses = [...roles, ...clausesOf(action.allow ?? ruleFor(type, 'update'))];
      return [...entry(`Action ${action.name} of ${action.list}`, clauses, READERS), ...effectsOf(action)];
    }),
    ...type.fields.flatMap(({ name, config: { roles } }) =>
      visible.has(name) ? entry(`See ${name}`, [...rolesClauses(roles), ...clausesOf(visible.get(name))], READERS) : [],
    ),
  ].join('\n');
}

/** For `check --reach`: a section for each type that has a policy, an action or a `visible`. */
export function describePolicies(config: Config, types: readonly TypeModel[]): string[] {
  const ruled = types.filter(({ rules, actions }) => rules.policy.size + rules.visible.size + actions.length > 0);
  const preface = 'These policies hold on top of the roles above. A caller can write only rows that they can read.';
  return ruled.length > 0 ? [preface, ...ruled.map((type) => describeType(type, config, types))] : [];
}
