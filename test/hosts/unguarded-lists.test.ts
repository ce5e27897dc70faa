import 'reflect-metadata';
import { expect, test } from '@jest/globals';
import { EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';
import { startApp } from '../support/app.js';

@ObjectType()
class Note {
  @Field(() => Int) id!: number;
}
defineType(Note, { policy: { write: true } });

test('an authChecker closes neither lists nor can where nothing has @Authorized', async () => {
  const app = await startApp({
    sql: 'create table note(id int primary key); insert into note values (1)',
    entities: [new EntitySchema({ class: Note, properties: { id: { type: 'integer', primary: true } } })],
    lists: { notePage: defineList(Note, { record: 'note', writes: { delete: {} } }) },
    schema: { authChecker: () => false },
  });
  const query = '{ lists { name writes { action } } note(key: {id: 1}) { can { deleteNote { allowed } } } }';
  const { data } = await app.ask(query).finally(() => app.stop());
  expect(data).toEqual({
    lists: [{ name: 'notePage', writes: [{ action: 'DELETE' }] }],
    note: { can: { deleteNote: { allowed: true } } },
  });
});
