import type { IncomingMessage } from 'node:http';
import { ApolloDriver } from '@nestjs/apollo';
import type { ApolloDriverConfig } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { TypeOrmModule } from '@nestjs/typeorm';
import { NestjsQueryGraphQLModule, PagingStrategies } from '@ptc-org/nestjs-query-graphql';
import { NestjsQueryTypeOrmModule } from '@ptc-org/nestjs-query-typeorm';
import { ACCESS, claimsOf } from '../access.ts';
import { announce, POOL } from '../common.mjs';
import { Account, Invoice, Line } from './model.ts';

const entities = [Account, Invoice, Line];
const disabled = { disabled: true };

@Module({
  imports: [
    TypeOrmModule.forRoot({ type: 'postgres', url: process.env.DATABASE_URL, entities, extra: POOL }),
    GraphQLModule.forRoot<ApolloDriverConfig>({
      driver: ApolloDriver,
      autoSchemaFile: true,
      playground: false,
      context: async ({ req }: { req: IncomingMessage }) =>
        ACCESS === 'open' ? { req } : { req, claims: await claimsOf(req.headers.authorization) },
    }),
    NestjsQueryGraphQLModule.forFeature({
      imports: [NestjsQueryTypeOrmModule.forFeature(entities)],
      resolvers: [
        {
          DTOClass: Invoice,
          EntityClass: Invoice,
          pagingStrategy: PagingStrategies.OFFSET,
          enableTotalCount: true,
          read: { maxResultsSize: 100 },
          create: disabled,
          update: disabled,
          delete: disabled,
        },
      ],
    }),
  ],
})
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: ['error'] });
await app.listen(0, '127.0.0.1');
announce(new URL(await app.getUrl()).port);
