// Compiled by types.test.ts, never run. An @ts-expect-error that finds no error fails that test.
import { defineEntity, p } from '@mikro-orm/core';
import type { Collection, EntityName, Opt, Ref } from '@mikro-orm/core';
import { defineList, defineType } from '../../src/index.js';
import type { ListOptions, Rule, TypeOptions } from '../../src/index.js';

declare class Unit {
  id: number;
  name: string;
  parent?: Ref<Unit>;
  head?: Person;
  members: Collection<Person>;
}
declare class Person {
  id: number;
  login: string;
  unit: Ref<Unit>;
  expenses: Collection<Expense>;
}
declare class Line {
  id: number;
  amount: string;
  expense: Ref<Expense>;
}
declare class Expense {
  id: number;
  status: string & Opt;
  comment?: string | null;
  decidedAt?: Date;
  tags: string[];
  extra: Record<string, unknown>;
  place: { city: string };
  owner: Ref<Person>;
  unit: Unit;
  lines: Collection<Line>;
  total(): string;
}
declare class Trip extends Expense {
  miles: number;
}
interface Context {
  tenant: string;
}

const mine: Rule<Expense> = { any: [{ field: 'owner.login', op: 'EQ', claim: 'sub' }] };
defineType(Expense, {
  named: {
    mine,
    open: { all: ['mine', { field: 'status', op: 'IN', value: ['draft'] }], message: 'It is closed.' },
    below: { some: 'unit', up: 'parent', where: { field: 'head.login', op: 'EQ', claim: 'sub' } },
  },
  policy: {
    read: { any: ['mine', 'below', { roles: ['auditor'] }, { can: 'read', of: 'owner.unit' }] },
    create: { not: { field: 'place.city', op: 'IS_NULL' } },
    update: { every: 'lines', where: { field: 'amount', op: 'GT', value: 0 } },
    afterUpdate: { none: 'unit.members', where: { some: 'expenses', where: 'aRuleOfExpense' } },
    delete: { all: [{ some: 'owner.unit.members' }, { field: 'owner.unit.parent.head.id', op: 'IS_NULL' }, false] },
  },
  fields: { comment: { visible: 'mine', mask: { as: (text) => text.slice(1) } }, tags: { visible: mine } },
  relations: { lines: { private: true } },
});
defineType(Unit, { policy: { read: { some: 'self', up: 'parent', where: { field: 'name', op: 'EQ', claim: 'u' } } } });
defineType(Expense, { policy: { read: { field: 'owner.unit.name', op: 'IS_NULL' } } });

// @ts-expect-error a misspelt field
defineType(Expense, { policy: { read: { field: 'stauts', op: 'IS_NULL' } } });
// @ts-expect-error a misspelt end of a path
defineType(Expense, { policy: { read: { field: 'owner.unit.nmae', op: 'IS_NULL' } } });
// @ts-expect-error a misspelt start of a long path
defineType(Expense, { policy: { read: { field: 'onwer.unit.parent.name', op: 'IS_NULL' } } });
// @ts-expect-error a field through a to-many relation
defineType(Expense, { policy: { read: { field: 'lines.amount', op: 'IS_NULL' } } });
// @ts-expect-error a method
defineType(Expense, { policy: { read: { field: 'total', op: 'IS_NULL' } } });
// @ts-expect-error deep in all, any and not
defineType(Expense, { policy: { write: { all: [{ any: [{ not: { field: 'stauts', op: 'IS_NULL' } }] }] } } });
// @ts-expect-error a misspelt relation
defineType(Expense, { policy: { read: { some: 'lnies' } } });
// @ts-expect-error a misspelt third relation
defineType(Expense, { policy: { read: { some: 'owner.unit.membres' } } });
// @ts-expect-error a column is no relation
defineType(Expense, { policy: { read: { none: 'status' } } });
// @ts-expect-error a field of the owner, not of the related type
defineType(Expense, { policy: { read: { some: 'lines', where: { field: 'status', op: 'IS_NULL' } } } });
// @ts-expect-error the same under two relations
defineType(Expense, { policy: { read: { every: 'unit.members', where: { field: 'name', op: 'IS_NULL' } } } });
// @ts-expect-error a misspelt way up
defineType(Expense, { policy: { read: { some: 'unit', up: 'praent', where: true } } });
// @ts-expect-error a to-many relation does not lead up
defineType(Unit, { policy: { read: { some: 'self', up: 'members', where: true } } });
// @ts-expect-error a misspelt relation of can
defineType(Line, { policy: { read: { can: 'read', of: 'expnese' } } });
// @ts-expect-error a misspelt key of a rule
defineType(Expense, { policy: { read: { some: 'lines', wehre: true } } });
// @ts-expect-error a misspelt field in a named rule
defineType(Expense, { named: { open: { field: 'stauts', op: 'IS_NULL' } } });
// @ts-expect-error a misspelt field in visible
defineType(Expense, { fields: { comment: { visible: { field: 'stauts', op: 'IS_NULL' } } } });
// @ts-expect-error a misspelt name
defineType(Expense, { named: { mine }, policy: { read: { any: ['mien'] } } });
// @ts-expect-error a misspelt name in visible
defineType(Expense, { named: { mine }, fields: { comment: { visible: 'mien' } } });
// @ts-expect-error a misspelt name in a named rule
defineType(Expense, { named: { mine, other: { not: 'mien' } } });

// A subclass may use its ancestors' names, which the compiler cannot see.
defineType(Trip, { policy: { update: 'mine' } });
defineType<Trip>(Trip, {
  named: { far: { field: 'miles', op: 'GT', value: 9 } },
  policy: { read: { all: ['mine', 'far'] } },
});

defineType<Expense, Context>(Expense, { scope: [{ where: ({ tenant }) => tenant === 'a' }], policy: { read: mine } });
// @ts-expect-error paths are checked under explicit type arguments too
defineType<Expense, Context>(Expense, { policy: { read: { field: 'owner.lgoin', op: 'IS_NULL' } } });

// Options may be shared, and passed on by generic code.
declare const shared: TypeOptions<Expense>;
defineType(Trip, shared);
export const untyped: TypeOptions = shared;
export function define<T extends object>(entity: EntityName<T>, options: TypeOptions<T, Context>): void {
  defineType(entity, options);
  defineType(entity, { ...options, audit: 'log' });
}

const Shelf = defineEntity({
  name: 'Shelf',
  properties: { id: p.integer().primary(), label: p.string(), above: () => p.manyToOne(Shelf).ref().nullable() },
});
defineType(Shelf, { policy: { read: { some: 'above', where: { field: 'above.label', op: 'IS_NULL' } } } });
// @ts-expect-error a misspelt field of an entity without a class
defineType(Shelf, { policy: { read: { some: 'above', where: { field: 'lable', op: 'IS_NULL' } } } });

defineList(Expense, {
  record: 'expense',
  writes: {
    actions: {
      submit: { allow: 'open', set: { status: { value: 'submitted' } } },
      withdraw: { allow: mine },
      reject: {
        allow: { all: ['below', { some: 'lines', where: { field: 'amount', op: 'GT', value: 0 } }] },
        set: { status: { value: 'rejected' }, decidedAt: { value: 'now' } },
        fields: ['comment', 'tags'],
        required: ['comment'],
        call: 'notify',
        roles: ['manager'],
      },
    },
  },
});
declare const builtAtRunTime: NonNullable<NonNullable<ListOptions['writes']>['actions']>;
defineList(Expense, { record: 'expense', writes: { actions: builtAtRunTime } });
// @ts-expect-error a misspelt field in allow
defineList(Expense, { writes: { actions: { go: { allow: { field: 'stauts', op: 'IS_NULL' } } } } });
defineList(Expense, {
  // @ts-expect-error a misspelt field of a related type in allow
  writes: { actions: { go: { allow: { some: 'lines', where: { field: 'amuont', op: 'GT' } } } } },
});
// @ts-expect-error a misspelt property to set
defineList(Expense, { writes: { actions: { go: { set: { status: { value: 'a' }, decidedTa: { value: 'now' } } } } } });
// @ts-expect-error a misspelt field to send
defineList(Expense, { writes: { actions: { go: { fields: ['commnet'] } } } });
// @ts-expect-error a required field that cannot be sent
defineList(Expense, { writes: { actions: { go: { fields: ['comment'], required: ['status'] } } } });
// @ts-expect-error a misspelt option
defineList(Expense, { writes: { actions: { go: { call: 'notify', alow: true } } } });
