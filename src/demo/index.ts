import { randomBytes } from 'node:crypto';
import type { MikroORM } from '@mikro-orm/postgresql';
import type { GraphQLSchema } from 'graphql';
import { approvalOperations } from './approvals/operations.js';
import { buildDemoSchema, createOrm } from './schema.js';
import { seed } from './seed.js';

export interface Demo {
  schema: GraphQLSchema;
  orm: MikroORM;
  example: { document: string; variables: object };
  jwtSecret: string;
  sampleClaims: { description: string; claims: Record<string, unknown> }[];
}

const example = {
  document: `query Processes($request: BasePageRequest) {
  approvalProcessPage(request: $request) {
    total
    hasNext
    records {
      id
      processName
      isActive
      createdTime
    }
  }
}
${approvalOperations}`,
  variables: {
    request: {
      page: 1,
      size: 20,
      orders: [{ column: 'createdTime', direction: 'DESC' }],
      query: {
        filters: [
          { field: 'processName', op: 'LIKE', value: '合同' },
          { field: 'isActive', op: 'EQ', value: true },
        ],
      },
    },
  },
};

const sampleClaims = [
  { description: 'tenant north, phones masked', claims: { sub: 'north-clerk', tenant: 'north' } },
  { description: 'tenant south, phones masked', claims: { sub: 'south-clerk', tenant: 'south' } },
  { description: 'admin, every tenant and field', claims: { sub: 'admin', roles: ['admin'] } },
  { description: 'applicant in Sales North: creates and submits requests', claims: { sub: 'applicant', user: 9 } },
  {
    description: 'manager of Sales, above Sales North: approves or rejects them',
    claims: { sub: 'sales-manager', user: 2 },
  },
  { description: 'manager of Engineering: cannot decide them', claims: { sub: 'engineering-manager', user: 5 } },
];

export async function createDemo(databaseUrl: string): Promise<Demo> {
  // `pg` reads the URL's options, such as sslmode, which MikroORM would leave out.
  const driverOptions = { connectionString: databaseUrl, connectionTimeoutMillis: 5000 };
  const orm = createOrm({ clientUrl: databaseUrl, driverOptions });
  try {
    const [schema] = await Promise.all([buildDemoSchema(orm), seed(orm.em)]);
    return { schema, orm, example, sampleClaims, jwtSecret: randomBytes(32).toString('base64url') };
  } catch (error) {
    await orm.close();
    throw error;
  }
}
