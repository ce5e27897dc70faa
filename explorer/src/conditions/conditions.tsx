import { createContext, use, useMemo } from 'react';
import type { ReactElement } from 'react';
import { QueryBuilder, RuleGroup } from 'react-querybuilder';
import type { Field, RuleGroupProps, RuleGroupType, RuleProps } from 'react-querybuilder';
import type { ListField, Scope } from '../api/list-info.js';
import { Select } from '../ui/select.js';
import type { Option } from '../ui/select.js';
import { operatorLabel } from './operator-labels.js';
import { arityOf, conditionOf, newGroup, RELATION } from './rules.js';
import { ValueEditor } from './value-editor.js';

/** The messages of a refusal, each with the id of the rule or group that caused it. */
export const Violations = createContext<readonly { id: string | undefined; message: string }[]>([]);

const QUANTIFIERS: Option[] = [
  ['SOME', 'some match'],
  ['NONE', 'none match'],
  ['EVERY', 'all match'],
];
const COMBINATORS = [
  { name: 'and', label: 'All of (AND)' },
  { name: 'or', label: 'Any of (OR)' },
];
const TRANSLATIONS = {
  combinators: { title: 'Logic' },
  notToggle: { label: 'Not', title: 'Take the rows that this group leaves out' },
  addRule: { label: '+ Condition', title: 'Add a condition' },
  addGroup: { label: '+ Group', title: 'Add a group' },
  removeGroup: { label: 'Remove group', title: 'Remove this group' },
};
const CONTROLS = { rule: RuleRow, ruleGroup: GroupBox };
const describeGroup = (): string => '';
const defaultValue = ({ field }: { field: string }): unknown => (field.startsWith(RELATION) ? newGroup() : null);

interface Props {
  scope: Scope;
  rules: RuleGroupType;
  onChange: (rules: RuleGroupType) => void;
}

export function Conditions({ scope, rules, onChange }: Props): ReactElement {
  const fields = useMemo(
    (): Field[] => [
      ...scope.fields.map(({ name, ops }) => ({
        name,
        label: name,
        defaultOperator: ops.includes('LIKE') ? 'LIKE' : (ops.find((op) => arityOf(op) !== 'none') ?? ops[0]),
      })),
      ...(scope.relations ?? []).map(({ name }) => ({ name: RELATION + name, label: name, defaultOperator: 'SOME' })),
    ],
    [scope],
  );
  return (
    <QueryBuilder
      fields={fields}
      query={rules}
      onQueryChange={onChange}
      context={scope}
      combinators={COMBINATORS}
      controlElements={CONTROLS}
      translations={TRANSLATIONS}
      getDefaultValue={defaultValue}
      accessibleDescriptionGenerator={describeGroup}
      enableMountQueryChange={false}
      addRuleToNewGroups
      showNotToggle
    />
  );
}

function useMessages(id: string | undefined): ReactElement[] {
  return use(Violations)
    .filter((violation) => violation.id !== undefined && violation.id === id)
    .map(({ message }, index) => (
      <p key={index} className="violation" role="alert">
        {message}
      </p>
    ));
}

function GroupBox(props: RuleGroupProps): ReactElement {
  const messages = useMessages(props.ruleGroup.id);
  return (
    <div className={messages.length > 0 ? 'group refused' : 'group'} role="group" aria-label="Group">
      <RuleGroup {...props} />
      {messages}
    </div>
  );
}

function RuleRow({ rule, path, actions, context }: RuleProps): ReactElement {
  const { fields, relations = [] } = context as Scope;
  const messages = useMessages(rule.id);
  const set = (property: 'field' | 'operator' | 'value' | 'meta', value: unknown): void =>
    actions.onPropChange(property, value, path);

  const isRelation = rule.field.startsWith(RELATION);
  const relation = relations.find(({ name }) => RELATION + name === rule.field);
  const field = fields.find(({ name }) => name === rule.field) ?? unlisted(rule.field);
  const names = [
    ...fields.map(({ name }): Option => [name, name]),
    ...relations.map(({ name }): Option => [RELATION + name, `${name} (related)`]),
  ];
  const operators = isRelation ? QUANTIFIERS : field.ops.map((op): Option => [op, operatorLabel(op, field)]);
  const hasCase = field.type === 'TEXT' && /^(EQ|NE|(NOT_)?(IN|LIKE.*))$/.test(rule.operator);

  // A search that is begun here ignores case. One that came complete from a link keeps its meaning.
  const isSearch = (op: string): boolean => field.type === 'TEXT' && op.includes('LIKE');
  const chosenCase = rule.meta?.ignoreCase as boolean | undefined;
  const isNewSearch = chosenCase === undefined && rule.value == null && isSearch(rule.operator);
  const changeValue = (value: unknown): void => {
    if (isNewSearch) set('meta', { ignoreCase: true });
    set('value', value);
  };
  const changeField = (name: string): void => {
    set('meta', {});
    set('field', name);
  };
  // What CONTAINS takes, such as JSON, is no value for another operator.
  const changeOperator = (op: string): void => {
    if (op === 'CONTAINS' || rule.operator === 'CONTAINS') set('value', null);
    if (isSearch(op) !== isSearch(rule.operator)) set('meta', isSearch(op) ? { ignoreCase: true } : {});
    set('operator', op);
  };
  // Removing the row would otherwise send the keyboard's focus back to the top of the page.
  const remove = (button: Element): void => {
    button.closest('.ruleGroup')?.querySelector<HTMLElement>('.ruleGroup-addRule')?.focus();
    actions.onRuleRemove(path);
  };
  return (
    <div className={messages.length > 0 ? 'condition refused' : 'condition'} role="group" aria-label="Condition">
      <div className="condition-inputs">
        <Select label="Field" value={rule.field} options={names} onChange={changeField} />
        <Select label="Operator" value={rule.operator} options={operators} onChange={changeOperator} />
        {!isRelation && arityOf(rule.operator) !== 'none' && (
          <ValueEditor key={rule.field} field={field} rule={rule} onChange={changeValue} />
        )}
        {hasCase && (
          <label className="check">
            <input
              type="checkbox"
              checked={chosenCase ?? (isNewSearch || field.ignoreCase)}
              onChange={(event) => set('meta', { ignoreCase: event.target.checked })}
            />
            Ignore case
          </label>
        )}
        {!isRelation && !conditionOf(rule) && <span className="quiet">Not applied yet</span>}
      </div>
      <button className="plain remove" aria-label="Remove condition" onClick={(event) => remove(event.currentTarget)}>
        ×
      </button>
      {isRelation && (
        <div className="children">
          <Conditions
            key={rule.field}
            scope={relation ?? NOTHING}
            rules={rule.value as RuleGroupType}
            onChange={(children) => set('value', children)}
          />
        </div>
      )}
      {messages}
    </div>
  );
}

const NOTHING: Scope = { fields: [] };

/** A link can name a field that this caller may not use. It is shown, so that the server's refusal has a place. */
function unlisted(name: string): ListField {
  return { name, type: 'OTHER', ops: [], choices: null, ignoreCase: false, autoLike: true };
}
