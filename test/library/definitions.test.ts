import { describe, expect, test } from '@jest/globals';
import { MikroORM } from '@mikro-orm/postgresql';
import { graphql } from 'graphql';
import { buildSchema } from 'type-graphql';
import { DefinitionError, buildListSchema, defineList, defineType } from '../../src/index.js';
import { resolverFor } from '../support/app.js';
import { peopleModel } from '../support/people.js';

/** As a JavaScript user would meet them: no compiler has looked at the options. */
async function problemsOf(listOptions: any, typeOptions?: any) {
  const { Person, entities } = peopleModel();
  if (typeOptions) defineType(Person, typeOptions);
  const resolvers = [resolverFor({ people: defineList(Person, listOptions) })] as const;
  const error = await buildListSchema({ orm: new MikroORM({ entities, dbName: 'none' }), resolvers }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(DefinitionError);
  return error.message.split('\n');
}

test.each([
  [{ filters: { nmae: ['EQ'] } }, 'people.filters.nmae: Person has no property "nmae". Did you mean "name"?'],
  [
    { filters: { t: { path: 'team.nme', ops: 'all' } } },
    'people.filters.t.path: Team has no property "nme". Did you mean "name"?',
  ],
  [{ filters: { team: ['EQ'] } }, '"team" is a relation. Name one of its properties, such as "team.id".'],
  [{ filters: { age: ['EQ', 'LIKE'] } }, 'people.filters.age.1: LIKE does not fit "age", which is INTEGER.'],
  [{ filters: { balance: ['LIKE'] } }, 'LIKE does not fit "balance", which is DECIMAL.'],
  [{ filters: { name: ['like'] } }, 'Unknown operator "like". Did you mean "LIKE"?'],
  [{ filters: { name: 'EQ' } }, 'Expected a list of operators, or "all".'],
  [{ filters: { name: { ops: 'all', convert: String } } }, 'Expected a converter'],
  [{ orders: ['tags.label'] }, 'crosses the to-many relation "tags"'],
  [{ orders: ['id', 'id'] }, 'people.orders.1: "id" is named twice.'],
  [{ defaultOrder: [{ column: 'id', direction: 'down' }] }, 'people.defaultOrder.0.direction: Unknown "down".'],
  [{ relations: { tag: {} } }, 'Person has no relation "tag". Did you mean "tags"?'],
  [{ keyword: ['age'] }, '"age" is not plain text'],
  [{ metrics: { name: ['SUM'] } }, 'SUM does not fit "name"'],
  [{ limits: { size: 1001 } }, 'people.limits.size: Expected a whole number from 1 to 1000, received 1001.'],
  [{ role: ['admin'] }, 'Unknown option "role". Did you mean "roles"?'],
  [{ roles: 'admin' }, 'Expected a list of role names.'],
  [
    { where: { filters: [{ field: 'kind', op: 'EQ', value: 'BOSS' }] } },
    'people.where.filters.0.value: "kind" cannot take "BOSS".',
  ],
  [{ where: { filters: [{ field: 'kind', op: 'EQ' }] } }, 'needs a value'],
  [{ where: {} }, 'people.where: This group has no condition.'],
])('a list with %j fails at start-up', async (options, message) => {
  expect(await problemsOf(options)).toEqual([expect.stringContaining(message)]);
});

test.each([
  [{ scopes: [] }, 'Unknown option "scopes". Did you mean "scope"?'],
  [{ scope: [{ path: 'tennant', claim: 'tenant' }] }, 'Person.scope.0.path: Person has no property "tennant".'],
  [{ softDelete: { path: 'deleted' } }, 'Person.softDelete: EQ on "deleted" needs a value.'],
  [{ fields: { phon: { mask: 'phone' } } }, 'Person has no "phon". Did you mean "phone"?'],
  [{ fields: { phone: { mask: 'mobile' } } }, 'Unknown mask "mobile".'],
  [{ fields: { age: { mask: 'name' } } }, 'A mask is text, so Person.age must be a String.'],
  [{ fields: { name: { mask: 'name', labels: {} } } }, 'A masked field cannot have labels'],
  [{ fields: { team: { rules: { bannedWords: ['scam'] } } } }, 'Person.fields.team.rules: No write sends "team"'],
  [{ relations: { tags: { order: [{ column: 'wieght' }] } } }, 'Tag has no property "wieght".'],
])('a type with %j fails at start-up', async (options, message) => {
  expect(await problemsOf({}, options)).toEqual([expect.stringContaining(message)]);
});

test('every problem is reported at once', async () => {
  expect(
    await problemsOf({ filters: { nmae: 'all', age: ['LIKE'] }, orders: ['x'] }, { fields: { y: {} } }),
  ).toHaveLength(4);
});

describe('misuse', () => {
  test('rules that come after the schema, or twice, are an error rather than ignored', async () => {
    const { Person, Team, entities } = peopleModel();
    defineType(Person, {});
    expect(() => defineType(Person, {})).toThrow('twice');
    await buildListSchema({
      orm: new MikroORM({ entities, dbName: 'none' }),
      resolvers: [resolverFor({ people: defineList(Person, {}) })],
    });
    expect(() => defineType(Team, {})).toThrow('too late');
  });

  test('a wrong time zone, and an entity that the ORM lacks', async () => {
    const orm = new MikroORM({ entities: peopleModel().entities, dbName: 'none' });
    const resolvers = [resolverFor({ people: defineList(peopleModel().Person, {}) })] as const;
    await expect(buildListSchema({ orm, resolvers, timeZone: 'Mars/Olympus' })).rejects.toThrow(
      'received "Mars/Olympus"',
    );
    await expect(buildListSchema({ orm, resolvers })).rejects.toThrow("Person is not among the ORM's entities.");
  });

  test("TypeGraphQL's own buildSchema gives lists that refuse to run", async () => {
    const schema = await buildSchema({ resolvers: [resolverFor({ people: defineList(peopleModel().Person, {}) })] });
    const { errors } = await graphql({ schema, source: '{ people { total } }', contextValue: {} });
    expect(errors?.[0].message).toContain('buildListSchema');
  });
});
