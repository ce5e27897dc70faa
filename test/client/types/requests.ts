import { failureOf, requestBuilder, toQueryString } from '../../../src/client/index.js';
import type { BasePageRequest, ListRequest, QueryErrorReason } from '../../../src/client/index.js';
import type { Lists } from '../../codegen/sample-lists.generated.js';

type People = Lists['people'];
const { where, and, or, not, some, every, request } = requestBuilder<People>();
declare const typed: string | undefined;
declare const onlyActive: boolean;

export const built: BasePageRequest = request({
  page: 2,
  keyword: typed,
  orders: [{ column: 'team.code', direction: 'DESC', nulls: 'LAST' }],
  where: [
    where('name', 'LIKE', typed, { ignoreCase: false }),
    onlyActive && where('active', 'EQ', true),
    or(where('age', 'BETWEEN', [18, 65]), where('age', 'IS_NULL'), not(and(where('kind', 'IN', ['STAFF'])))),
    some('orders'),
    every('orders', (order) => [
      order.where('total', 'GT', '9.50'),
      order.none('lines', (line) => [line.where('sku', 'EQ', 'A')]),
    ]),
  ],
});

// @ts-expect-error no such field
where('nmae', 'EQ', 'a');
// @ts-expect-error the operator is not allowed on this field
where('age', 'LE', 1);
// @ts-expect-error text for an integer
where('age', 'GE', 'old');
// @ts-expect-error no value
where('age', 'GE');
// @ts-expect-error a value for IS_NULL
where('age', 'IS_NULL', 1);
// @ts-expect-error one end
where('age', 'BETWEEN', [1]);
// @ts-expect-error IN takes a list
where('name', 'IN', 'a');
// @ts-expect-error EQ takes no list
where('name', 'EQ', ['a']);
// @ts-expect-error no such choice
where('kind', 'EQ', 'BOSS');
// @ts-expect-error case is for text
where('age', 'GE', 1, { ignoreCase: true });
// @ts-expect-error no such order
request({ orders: [{ column: 'age' }] });
// @ts-expect-error no such relation
some('pets');
// @ts-expect-error the parent's field inside a relation
some('orders', (order) => [order.where('name', 'EQ', 'a')]);
// @ts-expect-error the same, through the parent's builder
some('orders', () => [where('name', 'EQ', 'a')]);
// @ts-expect-error the same, inside a group
some('orders', () => [or(where('name', 'EQ', 'a'))]);

const closed = requestBuilder<Lists['closed']>();
closed.request({ page: 1 });
// @ts-expect-error an empty whitelist allows no field
closed.where('name', 'EQ', 'a');
// @ts-expect-error nor a keyword
closed.request({ keyword: 'a' });
// @ts-expect-error nor an order
closed.request({ orders: [{ column: 'name' }] });

const literal = (checked: ListRequest<People>) => toQueryString(checked);
literal({ query: { filters: [{ field: 'age', op: 'GE', value: 1 }] } });
literal({ query: { group: { groups: [{ relation: 'orders', filters: [{ field: 'total', op: 'GT', value: 1 }] }] } } });
// @ts-expect-error no such field
literal({ query: { filters: [{ field: 'nmae', op: 'EQ', value: 'a' }] } });
// @ts-expect-error the operator belongs to another field
literal({ query: { filters: [{ field: 'age', op: 'EQ', value: 1 }] } });
// @ts-expect-error the value belongs to another field
literal({ query: { filters: [{ field: 'active', op: 'EQ', value: 'a' }] } });
// @ts-expect-error a child's field outside its relation
literal({ query: { group: { filters: [{ field: 'total', op: 'GT', value: 1 }] } } });
// @ts-expect-error no such relation
literal({ query: { group: { relation: 'pets' } } });

const loose = requestBuilder();
loose.request({
  keyword: 'a',
  where: [
    loose.where('any', 'IN', [1]),
    loose.where('any', 'IS_NULL'),
    loose.some('more', (child) => [child.where('any', 'EQ', 'a', { ignoreCase: true })]),
  ],
});
// @ts-expect-error operators are checked even without generated types
loose.where('any', 'SIMILAR', 1);

const failure = failureOf(new Error());
if (failure?.code === 'QUERY_CONDITION_ERROR') failure.reason satisfies QueryErrorReason;
if (failure?.reason === 'field.unknown') failure.inputPath satisfies readonly (string | number)[];
// @ts-expect-error only a refusal has a path
if (failure?.code === 'QUERY_TIMEOUT') failure.inputPath;
// @ts-expect-error no such reason
if (failure?.reason === 'field.missing') failure;
