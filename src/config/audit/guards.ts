import type { Config } from '../file/config-shape.js';
import type { WritesConfig } from '../file/writes-shape.js';
import type { FieldModel, RuleModel, TypeModel } from '../model/model.js';
import { ALWAYS, rolesTerm, scopeTerm, termOf } from './rule-terms.js';
import type { Term } from './rule-terms.js';

export type Change = 'create' | 'update' | 'delete';

/** The roles that see the whole value. Undefined if everyone does. */
export function readersOf({ config }: FieldModel): readonly string[] | undefined {
  const { roles, mask } = config;
  if (config.writeOnly) return [];
  return mask ? ((typeof mask === 'string' ? undefined : mask.exceptRoles) ?? []) : roles;
}

export function isGuarded(field: FieldModel): boolean {
  return readersOf(field) !== undefined || (field.config.visible ?? true) !== true;
}

/** What holds for every row that a caller reads. */
export function readTerm({ scopes, rules }: TypeModel): Term {
  return { all: [...scopes.map(scopeTerm), termOf(rules.policy.get('read'))] };
}

/** What holds wherever a caller is shown the whole value of a field. */
export function shownTerm(type: TypeModel, field: FieldModel): Term {
  const readers = readersOf(field);
  // A part of JSON has the rules of the fields that show the whole.
  const wholes = type.fields.filter(({ column }) => column && column === field.jsonColumn);
  const visible = [field, ...wholes].map(({ name }) => termOf(type.rules.visible.get(name)));
  return { all: [readTerm(type), readers ? rolesTerm(readers) : ALWAYS, ...visible] };
}

export function ruleFor({ rules: { policy } }: TypeModel, change: Change): RuleModel | undefined {
  return policy.get(change) ?? policy.get('write');
}

export interface OfferedChange {
  type: TypeModel;
  change: Change;
  /** The key under `writes`, or the action's name. */
  name: string;
  /** The roles of the list and of the write, where they have any. */
  roles: (readonly string[])[];
  isChild: boolean;
}

const CHANGES = {
  create: ['create'],
  upsert: ['create', 'update'],
  update: ['update'],
  delete: ['delete'],
  restore: ['delete'],
  purge: ['delete'],
} as const;

/** The ways in which the lists change rows under a type's policy. An action with `allow` has a rule of its own. */
export function offeredChanges({ lists }: Config, types: readonly TypeModel[]): OfferedChange[] {
  return Object.values(lists).flatMap(({ type: typeName, roles: listRoles, writes = {} }) => {
    const root = types.find(({ name }) => name === typeName);
    const offer = (
      type: TypeModel | undefined,
      name: string,
      changes: readonly Change[],
      write: NonNullable<WritesConfig['create']>,
      isChild = false,
    ): OfferedChange[] => {
      if (!type) return [];
      const roles = [listRoles, write.roles].filter((each) => each !== undefined);
      const ofChildren: Change[] = changes.includes('update') ? ['create', 'update', 'delete'] : ['create'];
      return [
        ...changes.map((change) => ({ type, change, name, roles, isChild })),
        ...Object.entries(write.children ?? {}).flatMap(([relation, child]) => {
          const target = type.relations.find((each) => each.name === relation)?.target;
          return offer(target, name, ofChildren, { children: child.children, roles: write.roles }, true);
        }),
      ];
    };
    return [
      ...Object.entries(CHANGES).flatMap(([name, changes]) => {
        const write = writes[name as keyof typeof CHANGES];
        return write ? offer(root, name, changes, write) : [];
      }),
      ...Object.entries(writes.actions ?? {}).flatMap(([name, { allow, roles }]) =>
        allow === undefined ? offer(root, name, ['update'], { roles }) : [],
      ),
    ];
  });
}
