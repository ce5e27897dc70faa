import { writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { database, file } from '../config/helpers.js';
import { startCommand } from './support/command.js';
import { until } from './support/until.js';

const CONFIG = `version: 1
types: { Note: { table: note, fields: [id, text] } }
lists: { notePage: { type: Note, record: note, filters: { text: all }, writes: { create: { fields: [text] } } } }
`;

test.each([
  ['the flag', ['--log-statements'], 'logStatements: false'],
  ['the key', [], 'logStatements: true'],
])('%s logs the statements of reads and writes without their values, after a reload too', async (_, flags, key) => {
  const { url } = await database('create table note (id serial primary key, text text)');
  writeFileSync(file, `${CONFIG}slowStatementMs: 60000\n${key}`);
  const server = await startCommand(['serve', '--config', file, ...flags], { env: { DATABASE_URL: url } });
  const logged = (message: string) => server.logs().filter(({ msg }: any) => msg === message);
  try {
    await server.post({ query: 'mutation { createNote(values: { text: "zebra" }) { id } }' });
    server.child.kill('SIGHUP');
    await until(() => logged('reloaded').length > 0);
    const request = '{ query: { filters: [{ field: "text", op: EQ, value: "zebra" }] } }';
    const { data } = await server.post({ query: `{ notePage(request: ${request}) { records { id } } }` });
    expect(data.notePage.records).toEqual([{ id: 1 }]);
    await until(() => logged('statement').some(({ write }: any) => !write));
    const common = {
      level: 'info',
      list: 'notePage',
      rows: 1,
      durationMs: expect.any(Number),
      sql: expect.stringContaining('$1'),
    };
    expect(logged('statement').at(0)).toMatchObject({ ...common, kind: 'insert', write: 'createNote' });
    expect(logged('statement').at(-1)).toMatchObject({ ...common, kind: 'records' });
    expect(server.output.stderr).not.toContain('zebra');
  } finally {
    await server.stop();
  }
});
