import { compiled } from '../lib/compile.ts';
import { querygate } from './querygate.mjs';

export const library = {
  ...querygate,
  title: 'As a library',
  color: '#7cc4fa',
  // Outside bench/, it shares graphql, TypeGraphQL and MikroORM with querygate, as an application does.
  args: ({ nodeFlags }: { nodeFlags: string[] }): string[] => [...nodeFlags, compiled('library', '../.cache/bench')],
  env: { NODE_ENV: 'production' },
};
