import 'reflect-metadata';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { EntitySchema } from '@mikro-orm/core';
import { Kysely, MikroORM } from '@mikro-orm/postgresql';
import { PostgresDialect } from 'kysely';
import pg from 'pg';
import { Field, Int, ObjectType } from 'type-graphql';
import { ReplySize } from '../../src/execute/reply-size.js';
import { defineList, limitsPlugin } from '../../src/index.js';
import { withTransaction } from '../../src/sql/run/with-transaction.js';
import { bound, HOOKED, kept, OPTIONS, ormOn, read } from '../run/support.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { createDatabase } from '../support/database.js';
import { outcomeOf } from '../writes/support.js';

@ObjectType()
class Letter {
  @Field(() => Int) id!: number;
  @Field(() => String) title!: string;
  @Field(() => String) body!: string;
}
const entities = [
  new EntitySchema({
    class: Letter,
    properties: { id: { type: 'integer', primary: true }, title: { type: 'text' }, body: { type: 'text' } },
  }),
];
const letterPage = defineList(Letter, { record: 'letter', writes: { update: { fields: ['title'] } } });
const sql = `
  create table letter (id int primary key, title text not null, body text not null);
  insert into letter select id, 'old', repeat('x', case id when 9 then 20000000 else 400 end) from generate_series(1, 9) id`;

describe.each([
  ['straight from the pool', {}],
  ['through connection hooks', { orm: HOOKED }],
  ["in the application's transaction", { isTransactional: true }],
])('limitsPlugin({ replyBytes }) %s', (_, options) => {
  let app: App;
  beforeAll(async () => {
    app = await startApp({
      sql,
      entities,
      lists: { letterPage },
      plugins: [limitsPlugin({ replyBytes: 1000 })],
      ...options,
    });
  });
  afterAll(() => app.stop());

  test('a page over the limit is refused, by a message that names it', async () => {
    expect(await app.error('letterPage', { size: 2 }, 'records { body }')).toBeUndefined();
    for (const size of [3, 9]) {
      expect(await app.error('letterPage', { size }, 'records { body }')).toMatchObject({
        reason: 'result.size',
        message: expect.stringContaining('The "replyBytes" limit is 1000.'),
      });
    }
  });

  test('a write is refused only for what its record shows, and then stores nothing', async () => {
    const update = async (fields: string) => [
      outcomeOf(await app.ask(`mutation { updateLetter(key: {id: 9}, values: {title: "new"}) { ${fields} } }`)),
      (await app.database.query('select title from letter where id = 9'))[0].title,
    ];
    expect([await update('body'), await update('title')]).toEqual([
      ['result.size', 'old'],
      ['OK', 'new'],
    ]);
  });
});

describe('rows past the limit never reach the driver', () => {
  let url: string;
  beforeAll(async () => void ({ url } = await kept(createDatabase('select'))));
  const tooLarge = () => bound("select repeat('x', 20000000)", [], { meter: new ReplySize(1000) });
  const refused = { reason: 'result.size' };

  test.each([
    ['from the pool', {}],
    ['through connection hooks', HOOKED],
  ])('%s', async (_, options) => {
    const { em } = await ormOn(url, options);
    await expect(read(em, tooLarge())).rejects.toMatchObject(refused);
    await withTransaction(em, OPTIONS, async (transaction) => {
      await expect(transaction.attempt(({ session }) => session.query(tooLarge()))).rejects.toMatchObject(refused);
      expect(await transaction.session.query(bound('select 1'))).toEqual([[1]]);
    });
    await em.transactional(async (host) => {
      await expect(read(host, tooLarge())).rejects.toMatchObject(refused);
      expect(await host.execute("select repeat('x', 20000000) as text")).toHaveLength(1);
    });
  });

  test("through the application's own Kysely instance", async () => {
    const own = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }) });
    const { em } = await kept(new MikroORM({ entities, dbName: 'unused', ensureDatabase: false, driverOptions: own }));
    await expect(read(em, tooLarge())).rejects.toMatchObject(refused);
    expect(await read(em, 'select 1')).toEqual([[1]]);
  });
});
