import 'reflect-metadata';
import { afterAll, beforeAll, expect, jest, test } from '@jest/globals';
import { EntitySchema } from '@mikro-orm/core';
import { Ctx, Field, Int, ObjectType, Resolver } from 'type-graphql';
import { defineList, defineType, ListQuery, ListWrite } from '../../src/index.js';
import { problems } from '../config/helpers.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';

@ObjectType()
class Seat {
  @Field(() => Int) id!: number;
  @Field(() => Int) place!: number;
}
const entity = new EntitySchema({
  class: Seat,
  properties: { id: { type: 'integer', primary: true }, place: { type: 'integer' } },
});
defineType(Seat, { messages: { positive: 'Places start at one.', one_each: 'It is taken.', postive: 'Never shown.' } });
const seats = defineList(Seat, { record: 'seat', writes: { update: { fields: ['place'] } } });

@Resolver()
class Seats {
  @ListQuery(seats) seatPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }
  @ListWrite(seats) writeSeat(write: any, @Ctx('em') em: any) {
    const after = async (step: any) => void ((await step.em.findOne(Seat, 2)).place = 13);
    return write.run(em, write.rows[0].values.place === 7 ? { after } : {});
  }
}

let app: App;
const warnings = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
beforeAll(async () => {
  const sql = `create table seat(id int primary key, place int constraint positive check (place > 0), constraint one_each unique (place) deferrable initially deferred);
    insert into seat values (1, 1), (2, 2);
    create function vet() returns trigger language plpgsql as $$ begin
      if new.place = 13 then raise exception 'Unlucky.' using errcode = 'QG001', column = 'place', detail = 'Kept back', hint = 'Kept back'; end if;
      return new; end $$;
    create trigger vet before update on seat for each row execute function vet();`;
  app = await startApp({ sql, entities: [entity], resolvers: [Seats] });
});
afterAll(() => {
  warnings.mockRestore();
  return app?.stop();
});

test.each([
  ['a check', 0, 'Places start at one.'],
  ['a constraint that waits for the commit', 2, 'It is taken.'],
  ['a trigger', 13, 'Unlucky.'],
  ["a trigger under an author's own step", 7, 'Unlucky.'],
])('%s has its message in the reply, and not in the log', async (_, place, message) => {
  const { errors } = await app.ask(`mutation { updateSeat(key: {id: 1}, values: {place: ${place}}) { id } }`);
  expect(errors[0]).toMatchObject({ message, extensions: { code: 'WRITE_REFUSED' } });
  expect(JSON.stringify(app.logs)).not.toContain(message);
});

const UNKNOWN = 'Seat has no constraint or index "postive". Did you mean "positive"?';

test('the library warns of an unknown name once it has read the catalog', async () => {
  await app.page('seatPage');
  expect(warnings.mock.calls).toEqual([[expect.stringContaining(UNKNOWN), { code: 'QUERYGATE_MESSAGES' }]]);
});

test('the server refuses one at start-up', async () => {
  const file = `version: 1
types:
  Seat:
    table: seat
    fields: [id]
    messages: { postive: Never shown. }
lists: { seatPage: { type: Seat } }`;
  const [problem, ...others] = await problems(file, { DATABASE_URL: app.database.url });
  expect([problem?.startsWith('6:'), problem, others]).toEqual([true, expect.stringContaining(UNKNOWN), []]);
});
