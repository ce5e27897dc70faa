import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import {
  startEmbeddedPostgres,
  type EmbeddedPostgres,
  type EmbeddedPostgresOptions,
} from '../../src/embedded/index.js';
import { queryOnce } from '../support/database.js';
import { isRunning, postmasterPid, until } from './helpers.js';

let folder: string;
const started: EmbeddedPostgres[] = [];

async function start(options?: EmbeddedPostgresOptions) {
  const postgres = await startEmbeddedPostgres(options);
  started.push(postgres);
  return postgres;
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'querygate test é-'));
});

afterEach(async () => {
  await Promise.all(started.splice(0).map((postgres) => postgres.stop()));
  rmSync(folder, { recursive: true });
});

test('a temporary server folds Unicode case, asks for its password, and leaves nothing when stopped', async () => {
  const postgres = await start({ settings: { work_mem: '7MB', listen_addresses: 'localhost' } });
  expect(
    await queryOnce(
      postgres.url,
      `create extension pg_trgm;
       select lower('ÉΩЖ'), 'École' ilike 'éCOLE' as ilike, cardinality(show_trgm('合同')) as trigrams,
         current_setting('listen_addresses') as address, current_setting('max_connections') as connections,
         current_setting('fsync') as fsync, current_setting('work_mem') as memory`,
    ),
  ).toEqual([
    { lower: 'éωж', ilike: true, trigrams: 3, address: '127.0.0.1', connections: '300', fsync: 'off', memory: '7MB' },
  ]);
  const guess = Object.assign(new URL(postgres.url), { password: 'postgres' }).href;
  await expect(queryOnce(guess, 'select 1')).rejects.toThrow('password authentication failed');
  await expect(start({ port: postgres.port })).rejects.toThrow(`port ${postgres.port}: it is in use`);

  const pid = postmasterPid(postgres.dataDir);
  await postgres.stop();
  expect([isRunning(pid), existsSync(dirname(postgres.dataDir))]).toEqual([false, false]);
});

test('a kept cluster comes back after a stop and after a kill, and the folder above it stays closed', async () => {
  const dataDir = join(folder, 'data');
  const first = await start({ dataDir });
  await queryOnce(first.url, 'create table note as select 1 as id');
  expect(await queryOnce(first.url, 'show fsync')).toEqual([{ fsync: 'on' }]);
  await first.stop();

  const second = await start({ dataDir, port: first.port });
  await queryOnce(first.url, 'insert into note values (2)');
  process.kill(postmasterPid(dataDir), 'SIGKILL');

  const third = await start({ dataDir, port: first.port });
  await second.stop();
  expect(third.url).toBe(first.url);
  expect(await queryOnce(first.url, 'select id from note order by id')).toEqual([{ id: 1 }, { id: 2 }]);
  expect(statSync(folder).mode & 0o777).toBe(0o700);
});

test('a copy of a stopped cluster can follow it as a standby', async () => {
  const [dataDir, copy] = [join(folder, 'primary'), join(folder, 'standby')];
  await (await start({ dataDir })).stop();
  cpSync(dataDir, copy, { recursive: true });
  writeFileSync(join(copy, 'standby.signal'), '');

  const primary = await start({ dataDir });
  const standby = await start({ dataDir: copy, settings: { primary_conninfo: primary.url } });
  await queryOnce(primary.url, 'create table note as select 1 as id');
  await until(async () => (await queryOnce(standby.url, `select to_regclass('note') as name`))[0].name !== null);
  expect(await queryOnce(standby.url, 'select id, pg_is_in_recovery() as standby from note')).toEqual([
    { id: 1, standby: true },
  ]);
});

test('a folder that holds something else is refused and left as it was', async () => {
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  const { uid, mode } = statSync(folder);
  await expect(start({ dataDir: folder })).rejects.toThrow('is not empty');
  expect(readdirSync(folder)).toEqual(['notes.txt']);
  expect(statSync(folder)).toMatchObject({ uid, mode });
});

test('a wrong setting is named', async () => {
  await expect(start({ settings: { no_such_setting: '1' } })).rejects.toThrow('"no_such_setting"');
});
