import { pageSelectionOf } from '../requests/request.mjs';

function groupOf(node) {
  const members = node.and ?? node.or ?? node.lines;
  const filters = members.filter((member) => member.field);
  const groups = members.filter((member) => !member.field).map(groupOf);
  return {
    ...(node.or && { logic: 'OR' }),
    ...(node.lines && { relation: 'lines' }),
    ...(filters.length > 0 && { filters }),
    ...(groups.length > 0 && { groups }),
  };
}

const queryOf = (where) => (where.and.every(({ field }) => field) ? { filters: where.and } : { group: groupOf(where) });

const CONFIGS = {
  open: 'bench/querygate.yaml',
  guarded: 'bench/querygate-guarded.yaml',
  rls: 'bench/querygate-rls.yaml',
};

export const querygate = {
  title: 'querygate',
  color: '#2f81f7',
  isOwn: true,
  args: ({ nodeFlags, access = 'open' }, config = CONFIGS[access]) => [
    ...nodeFlags,
    'dist/cli/main.js',
    'serve',
    '--config',
    config,
    '--port',
    '0',
  ],
  body: (request) => ({
    query: `query Invoices($request: BasePageRequest) { invoicePage(request: $request) { ${pageSelectionOf(request)} } }`,
    variables: {
      request: {
        size: request.size,
        orders: request.orders.map(([column, direction]) => ({ column, direction })),
        query: request.where && queryOf(request.where),
        after: request.after,
      },
    },
  }),
  page: (reply) => reply.data.invoicePage,
};
