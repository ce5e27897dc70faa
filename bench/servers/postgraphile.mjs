import { createServer } from 'node:http';
import pg from 'pg';
import { postgraphile } from 'postgraphile';
import { PostGraphileConnectionFilterPreset } from 'postgraphile-plugin-connection-filter';
import { makePgService } from 'postgraphile/adaptors/pg';
import { grafserv } from 'postgraphile/grafserv/node';
import { PostGraphileAmberPreset } from 'postgraphile/presets/amber';
import { listen, POOL } from './common.mjs';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, ...POOL });

const instance = postgraphile({
  extends: [PostGraphileAmberPreset, PostGraphileConnectionFilterPreset],
  // It would hide the filters and orders of every column that leads no index.
  disablePlugins: ['PgIndexBehaviorsPlugin'],
  // Without pgSettings, a request needs no transaction.
  pgServices: [makePgService({ pool, schemas: ['public'], pubsub: false })],
  // Children are read as simple lists, which cost less than connections.
  schema: { connectionFilterRelations: true, defaultBehavior: '+list' },
  grafast: { explain: false },
  grafserv: { graphiql: false, websockets: false, watch: false },
});

const server = createServer();
await instance.createServ(grafserv).addTo(server);
await instance.getSchema();
listen(server);
