import { expect, test } from '@jest/globals';
import { MikroORM } from '@mikro-orm/postgresql';
import { checkRequest } from '../../src/testing.js';
import { resolverFor, where } from '../support/app.js';
import { guardedPeople } from '../support/people.js';

const { entities, lists } = guardedPeople();
const orm = new MikroORM({ entities, dbName: 'never_connected' });
const caller = { claims: { tenant: 'north' } };

test("a resolver's SQL can be read with no database", async () => {
  const query = checkRequest(lists.personPage, where('name', 'LIKE', '100%') as any, { orm, caller, select: ['kind'] });
  const resolver: any = new (resolverFor(lists))();
  expect(await resolver.personPage(query, { em: orm.em })).toMatchObject({ records: [], size: 10 });
  expect(query.statements).toEqual([
    {
      sql: expect.stringMatching(
        /^select "t0"."kind" as c0 from \(select .* "t0"."tenant" = \$3\)+ as "t0" where \("t0"."name" like \$1\)/,
      ),
      params: ['%100\\%%', 0, 'north'],
    },
  ]);
  expect(await orm.isConnected()).toBe(false);
});

test('it refuses as the middleware does', () => {
  const refusal = (details: object) => expect.objectContaining({ name: 'QueryError', ...details });
  expect(() => checkRequest(lists.personPage, { size: 101 }, { orm, caller })).toThrow(
    refusal({ reason: 'size.range' }),
  );
  expect(() => checkRequest(lists.personPage, {}, { orm })).toThrow(refusal({ code: 'UNAUTHENTICATED' }));
  expect(() => checkRequest(lists.staffPage, {}, { orm, caller })).toThrow(refusal({ code: 'FORBIDDEN' }));
  expect(() => checkRequest(lists.personPage, {}, { orm, caller, select: ['balance'] })).toThrow(
    refusal({ code: 'FORBIDDEN' }),
  );
});
