import { createServer } from 'node:http';
import pg from 'pg';
import { postgraphile } from 'postgraphile';
import { PostGraphileConnectionFilterPreset } from 'postgraphile-plugin-connection-filter';
import { TYPES } from 'postgraphile/@dataplan/pg';
import type { PgSelectStep } from 'postgraphile/@dataplan/pg';
import { makePgService } from 'postgraphile/adaptors/pg';
import { context, lambda } from 'postgraphile/grafast';
import type { Step } from 'postgraphile/grafast';
import { grafserv } from 'postgraphile/grafserv/node';
import { sql } from 'postgraphile/pg-sql2';
import { PostGraphileAmberPreset } from 'postgraphile/presets/amber';
import { wrapPlans } from 'postgraphile/utils';
import { READER_ROLE } from '../../lib/data.mjs';
import { ACCESS, claimsOf, maskedFor } from '../access.ts';
import type { Claims } from '../access.ts';
import { listen, POOL } from '../common.mjs';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Grafast's context is typed by merging into it.
  namespace Grafast {
    interface Context {
      claims: Claims;
      account: number;
    }
  }
}

/** The scope and the mask are steps of the plan, which needs no transaction, as row-level security would. */
const guards = wrapPlans(
  {
    Query: {
      allInvoices(plan) {
        const $connection = plan() as Step & { getSubplan(): PgSelectStep };
        const $invoices = $connection.getSubplan();
        const account = $invoices.placeholder(context().get('account'), TYPES.int);
        $invoices.where(sql`${$invoices.alias}.account_id = ${account}`);
        return $connection;
      },
    },
    Invoice: {
      number: (plan) =>
        lambda(
          [context().get('claims'), plan() as Step<string>],
          ([claims, number]) => maskedFor(claims, number),
          true,
        ),
    },
  },
  { disableResolverEmulationWarnings: true },
);

async function contextOf({ node }: Partial<Grafast.RequestContext>): Promise<Partial<Grafast.Context>> {
  const claims = await claimsOf(node?.req.headers.authorization);
  const { account } = claims;
  // Without pgSettings, a request needs no transaction.
  return ACCESS === 'rls' ? { pgSettings: { role: READER_ROLE, 'app.account': String(account) } } : { claims, account };
}

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, ...POOL });

const instance = postgraphile({
  extends: [PostGraphileAmberPreset, PostGraphileConnectionFilterPreset],
  plugins: ACCESS === 'guarded' ? [guards] : [],
  // It would hide the filters and orders of every column that leads no index.
  disablePlugins: ['PgIndexBehaviorsPlugin'],
  pgServices: [makePgService({ pool, schemas: ['public'], pubsub: false })],
  // Children are read as simple lists, which cost less than connections.
  schema: { connectionFilterRelations: true, defaultBehavior: '+list' },
  grafast: { explain: false, ...(ACCESS !== 'open' && { context: contextOf }) },
  grafserv: { graphiql: false, websockets: false, watch: false },
});

const server = createServer();
await instance.createServ(grafserv).addTo(server);
await instance.getSchema();
listen(server);
