import pg from 'pg';
import { startEmbeddedPostgres } from '../../../src/embedded/index.js';
import { queryOnce } from '../../support/database.js';

const SMALL = { shared_buffers: '16MB' };

export interface Layout {
  /** CREATE TABLE statements, as one server would have them. */
  tables: string;
  partitionBy: (table: string) => string;
  /** The bounds of each shard's partition. */
  bounds: readonly string[];
  /** Runs on the coordinator. */
  rows: string;
}

/** A coordinator and three shards, each a server of its own. Foreign tables are named `<table>_<shard>`. */
export async function startShards() {
  const started = await Promise.allSettled([0, 1, 2, 3].map(() => startEmbeddedPostgres({ settings: SMALL })));
  const servers = started.flatMap((each) => (each.status === 'fulfilled' ? each.value : []));
  const stop = () => Promise.all(servers.map((server) => server.stop()));
  for (const each of started) if (each.status === 'rejected') throw await stop().then(() => each.reason);
  const [coordinator, ...shards] = servers;

  const links = shards.map(({ url, port }, n) => {
    const { hostname, username, password } = new URL(url);
    return `create server shard_${n} foreign data wrapper postgres_fdw
        options (host '${hostname}', port '${port}', dbname 'postgres', connect_timeout '2');
      create user mapping for public server shard_${n} options (user '${username}', password '${password}');`;
  });
  await queryOnce(coordinator.url, `create extension postgres_fdw; ${links.join('')}`);

  /** Makes the tables in a schema of every server. The coordinator's can have no keys. */
  async function spread(schema: string, { tables, partitionBy, bounds, rows }: Layout) {
    const start = `create schema ${schema}; set search_path = ${schema};`;
    await Promise.all(shards.map(({ url }) => queryOnce(url, start + tables)));
    const parents = [...tables.matchAll(/create table (\w+) (\(.*?\));/gs)].map(([, table, columns]) => {
      const keyless = columns
        .replace('int primary key', 'int not null')
        .replace(
          /,\s*(?:primary key|unique) \(.*?\)| primary key| references \w+| unique(?: deferrable initially deferred)?/g,
          '',
        );
      const parts = bounds.map(
        (values, n) => `create foreign table ${table}_${n} partition of ${table} for values ${values}
          server shard_${n} options (table_name '${table}');`,
      );
      return `create table ${table} ${keyless} partition by ${partitionBy(table)}; ${parts.join('')}`;
    });
    await queryOnce(coordinator.url, start + parents.join('') + rows);
    return `${coordinator.url}?options=${encodeURIComponent(`-c search_path=${schema}`)}`;
  }

  return { coordinator, shards, spread, stop };
}

/** Makes a server send each plan that it runs to its client, as a notice. */
export const SEND_PLANS = `
  alter database postgres set session_preload_libraries = auto_explain;
  load 'auto_explain';
  ${Object.entries({ min_duration: 0, level: 'notice', format: 'json', verbose: 'on', analyze: 'on', timing: 'off' })
    .map(([name, value]) => `alter database postgres set auto_explain.log_${name} = ${value};`)
    .join('')}`;

export interface Scan {
  table: string;
  /** What the shard was sent. */
  remote: string | undefined;
  rows: number;
}

function scansIn(node: any): Scan[] {
  const isScan = node['Relation Name'] && node['Node Type'] !== 'ModifyTable' && node.Schema !== 'pg_catalog';
  const rows = node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0);
  const own = isScan ? [{ table: node['Relation Name'], remote: node['Remote SQL'], rows }] : [];
  return [...own, ...(node.Plans ?? []).flatMap(scansIn)];
}

/** The scans in the plans that a server under `SEND_PLANS` really ran for `work`. */
export async function scansOf(work: () => Promise<unknown>): Promise<Scan[]> {
  const scans: Scan[] = [];
  const clients: any = pg.Client.prototype;
  const { emit } = clients;
  clients.emit = function (event: string, ...args: any[]) {
    const plan = event === 'notice' && /plan:\s*(\{.*)/s.exec(args[0].message)?.[1];
    if (plan) scans.push(...scansIn(JSON.parse(plan).Plan));
    return emit.call(this, event, ...args);
  };
  await work().finally(() => delete clients.emit);
  return scans;
}
