import { MikroORM } from '@mikro-orm/postgresql';
import type { EntityManager, Options } from '@mikro-orm/postgresql';
import type { GraphQLSchema } from 'graphql';
import { buildListSchema } from '../index.js';
import { approvalEntities } from './approvals/entities.js';
import { ApprovalLists } from './approvals/lists.js';
import { ApprovalMutations } from './approvals/mutations.js';
import { DEMO_SCHEMA, callerOf } from './context.js';
import { customerEntities } from './customers/entities.js';
import { CustomerLists } from './customers/lists.js';
import { rentalEntities } from './rentals/entities.js';
import { RentalLists } from './rentals/lists.js';
import { userEntities } from './users/entities.js';
import { UserLists } from './users/lists.js';

/** It connects at the first query. */
export function createOrm(connection: Pick<Options, 'clientUrl' | 'dbName' | 'driverOptions'>): MikroORM {
  const entities = [...approvalEntities, ...userEntities, ...rentalEntities, ...customerEntities];
  return new MikroORM({ ...connection, entities, schema: DEMO_SCHEMA, ensureDatabase: false });
}

export function buildDemoSchema(orm: MikroORM): Promise<GraphQLSchema> {
  return buildListSchema({
    orm,
    resolvers: [ApprovalLists, UserLists, RentalLists, CustomerLists, ApprovalMutations],
    container: { get: (Resolver: new (em: EntityManager) => object) => new Resolver(orm.em) },
    caller: callerOf,
  });
}
