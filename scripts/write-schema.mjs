import { writeFileSync } from 'node:fs';
import { printSchema } from 'graphql';
import { buildDemoSchema, createOrm } from '../dist/demo/schema.js';

const schema = await buildDemoSchema(createOrm({ dbName: 'none' }));
writeFileSync(new URL('../schema.graphql', import.meta.url), `${printSchema(schema)}\n`);
