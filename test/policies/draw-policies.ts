import type { PolicyOptions, Rule } from '../../src/model/rule.js';
import type { Random } from './random.js';
import { LEVELS, OWNERS, RELATIONS, TYPES } from './tables.js';
import type { Relation, Type } from './tables.js';

export interface Policies {
  types: Record<Type, { named: Record<string, Rule>; policy: PolicyOptions }>;
  /** The rule of the action `approve`. */
  allow: Rule;
  softDeleted: Type[];
  isAudited: boolean;
  cascadesToLinks: boolean;
}

/** What a rule may use. Limits on `can` and on names keep them free of cycles. */
interface Reach {
  depth: number;
  names: string[];
  mayAsk(can: string, type: Type): boolean;
}

export function drawPolicies({ pick, chance, shuffle }: Random): Policies {
  // Rules that look only at the row take another way through a write.
  const isLocal = chance(0.2);
  const order = shuffle(TYPES);
  const rankOf = (can: string, type: Type) => order.indexOf(type) * 2 + (can === 'read' ? 0 : 1);
  let messages = 0;

  function path(from: Type, accepts: (relation: Relation) => boolean = () => true) {
    const names: string[] = [];
    let type = from;
    do {
      const choices = Object.entries(RELATIONS[type]).filter(([, relation]) => accepts(relation));
      if (!choices.length) break;
      const [name, relation] = pick(choices);
      names.push(name);
      type = relation.type;
    } while (names.length < 2 && chance(0.3));
    return { names, type };
  }
  const toOnePath = (from: Type) => path(from, ({ column }) => !!column);

  function comparison(type: Type): Rule {
    const names = !isLocal && chance(0.3) ? toOnePath(type).names : [];
    const [field, test] = pick<[string, object]>([
      ['owner', { op: pick(['EQ', 'NE']), value: pick(OWNERS) }],
      ['owner', { op: pick(['EQ', 'EQ', 'NE']), claim: 'who' }],
      ['owner', { op: pick(['IN', 'NOT_IN']), claim: 'friends' }],
      ['level', { op: pick(['EQ', 'NE', 'GE', 'LT']), value: pick(LEVELS) }],
      ['level', { op: pick(['IN', 'NOT_IN']), value: [1, pick(LEVELS)] }],
      ['level', { op: pick(['EQ', 'LE', 'GT']), claim: 'rank' }],
      ['level', { op: pick(['IN', 'NOT_IN']), claim: 'ranks' }],
      [pick(['owner', 'level']), { op: pick(['IS_NULL', 'IS_NOT_NULL']) }],
      ['due', { op: pick(['LT', 'GE']), value: 'now' }],
    ]);
    return { field: [...names, field].join('.'), ...test } as Rule;
  }

  function related(type: Type, reach: Reach): Rule {
    const { names, type: target } = path(type);
    const [quantifier, where] = [pick(['some', 'some', 'none', 'every']), rule(target, reach)];
    return { [quantifier]: names.join('.'), ...((quantifier === 'every' || chance(0.9)) && { where }) } as Rule;
  }

  function tree(type: Type, reach: Reach): Rule {
    const { names, type: target } = chance(0.35) ? { names: ['self'], type } : path(type);
    if (!RELATIONS[target].parent) return related(type, reach);
    const up = target === 'Dept' && chance(0.25) ? 'highParent' : 'parent';
    return { [pick(['some', 'some', 'none'])]: names.join('.'), up, where: rule(target, reach) } as Rule;
  }

  function permission(type: Type, reach: Reach): Rule {
    const [can, { names, type: target }] = [pick(['read', 'update', 'delete']), toOnePath(type)];
    return names.length && reach.mayAsk(can, target) ? { can, of: names.join('.') } : comparison(type);
  }

  function rule(type: Type, reach: Reach): Rule {
    const inner = { ...reach, depth: reach.depth - 1 };
    const parts = () => Array.from({ length: pick([1, 2, 2, 3]) }, () => rule(type, inner));
    const leaves: (() => Rule)[] = [
      ...Array(4).fill(() => comparison(type)),
      () => (chance(0.3) ? chance(0.6) : { roles: pick([['boss'], ['clerk', 'admin']]) }),
      () => (reach.names.length ? pick(reach.names) : comparison(type)),
      ...(isLocal ? [] : Array(2).fill(() => permission(type, reach))),
    ];
    const branches: (() => Rule)[] = [
      () => ({ all: parts() }),
      () => ({ any: parts() }),
      () => ({ not: rule(type, inner) }),
      ...(isLocal ? [] : [() => related(type, inner), () => related(type, inner), () => tree(type, inner)]),
    ];
    const drawn = pick(reach.depth > 0 && chance(0.7) ? branches : leaves)();
    return typeof drawn === 'object' && chance(0.4) ? { ...drawn, message: `Because ${++messages}.` } : drawn;
  }

  /** A write must pass several rules, so each is made to hold more often than not. */
  function lenient(type: Type, rank: number): Rule {
    const reach: Reach = { depth: 2, names: ['first', 'second'], mayAsk: (can, of) => rankOf(can, of) < rank };
    return chance(0.6) ? { any: [rule(type, reach), rule(type, reach)] } : rule(type, reach);
  }

  function rulesOf(type: Type) {
    const named = (names: string[]) => rule(type, { depth: 1, names, mayAsk: () => false });
    const odds = { read: 0.65, write: 0.6, create: 0.35, update: 0.35, afterUpdate: 0.25, delete: 0.35 };
    const given = Object.entries(odds).filter(([, probability]) => chance(probability));
    return {
      named: { first: named([]), second: named(['first']) },
      policy: Object.fromEntries(given.map(([key]) => [key, lenient(type, rankOf(key, type))])),
    };
  }

  return {
    types: Object.fromEntries(TYPES.map((type) => [type, rulesOf(type)])) as Policies['types'],
    allow: lenient('Doc', Infinity),
    softDeleted: [
      ...(['Member', 'Dept', 'Tag'] as const),
      ...(chance(0.75) ? (['Doc', 'Item'] as const) : []),
      ...(chance(0.5) ? (['Link'] as const) : []),
    ],
    isAudited: chance(0.3),
    cascadesToLinks: chance(0.5),
  };
}
