import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { writeInitialConfig } from '../../src/config/index.js';
import { walkBothWays } from '../support/cases.js';
import { database, folder, serve } from './helpers.js';

test('a NOT NULL that was never validated keeps its NULL rows under a cursor', async () => {
  const { url } = await database(`
    create table task(id int primary key, due int);
    insert into task values (1, 2), (2, null), (3, 1), (4, null);
    alter table task add constraint due_set not null due not valid`);
  const served = await serve(
    '{ version: 1, types: { Task: { table: task, fields: [id, due] } }, lists: { tasks: { type: Task, orders: [due] } } }',
    { DATABASE_URL: url },
  );
  const walk = (nulls?: string) =>
    walkBothWays((cursor, selection) =>
      served.page('tasks', selection, { size: 1, orders: [{ column: 'due', nulls }], ...cursor }),
    );
  expect(await walk()).toEqual({ forward: [3, 1, 2, 4], backward: [3, 1, 2, 4] });
  expect(await walk('FIRST')).toEqual({ forward: [2, 4, 3, 1], backward: [2, 4, 3, 1] });
  expect((await served.records('tasks', 'due'))[1]).toEqual({ due: null });
});

test('a PERIOD foreign key matches the rows that overlap', async () => {
  const { url } = await database(`
    create table rate(room int4range, valid daterange, price int, primary key (room, valid without overlaps));
    create table stay(id int primary key, room int4range, nights daterange, foreign key (room, period nights) references rate);
    insert into rate values ('[1,2)', '[2026-02-01,)', 20), ('[1,2)', '[2026-01-01,2026-02-01)', 10);
    insert into stay values (1, '[1,2)', '[2026-01-30,2026-02-03)'), (2, '[1,2)', '[2026-03-01,2026-03-02)')`);
  const env = { DATABASE_URL: url };
  const served = await serve(
    `version: 1
types:
  Rate: { table: rate, fields: [price], relations: { stays: { type: Stay, foreignColumn: [room, nights] } } }
  Stay: { table: stay, fields: [id], relations: { rate: { type: Rate, column: [room, nights] } } }
lists: { rates: { type: Rate }, stays: { type: Stay } }`,
    env,
  );
  expect(await served.records('rates', 'price stays { id }')).toEqual([
    { price: 10, stays: [{ id: 1 }] },
    { price: 20, stays: [{ id: 1 }, { id: 2 }] },
  ]);
  expect(await served.records('stays', 'rate { price }')).toEqual([{ rate: { price: 10 } }, { rate: { price: 20 } }]);
  expect(served.application.warnings).toMatchObject([{ kind: 'period', message: expect.stringContaining('earliest') }]);

  const out = join(folder, 'period.yaml');
  const { skipped } = await writeInitialConfig({ out, schemas: ['public'], force: true, env });
  expect(skipped).toEqual([expect.stringMatching(/stay.*PERIOD/)]);
  expect(readFileSync(out, 'utf8')).not.toContain('relations');
});
