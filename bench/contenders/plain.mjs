import { pageSelectionOf, totalOrder } from '../requests/request.mjs';

export const plain = {
  title: 'Plain stack',
  color: '#b06ad9',
  skips: ['guarded', 'rls'],
  args: () => ['bench/servers/plain.mjs'],
  env: { NODE_ENV: 'production' },
  body: (request) => ({
    query: `query Invoices($request: InvoiceRequest!) { invoices(request: $request) { ${pageSelectionOf(request)} } }`,
    variables: {
      request: {
        size: request.size,
        orders: totalOrder(request.orders).map(([field, direction]) => ({ field, direction })),
        where: request.where,
        after: request.after,
      },
    },
  }),
  page: (reply) => reply.data.invoices,
};
