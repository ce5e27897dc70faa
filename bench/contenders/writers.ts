import type { Write } from '../requests/writes.ts';
import { postgraphile } from './postgraphile.mjs';
import { querygate } from './querygate.mjs';

const FIELDS = 'reference amount status note';
const OWN = `{ id ${FIELDS} }`;
const THEIRS = `{ id: rowId ${FIELDS} }`;

const OWN_DOCUMENTS = {
  create: `mutation ($values: PaymentCreate!) { stored: createPayment(values: $values) ${OWN} }`,
  update: `mutation ($id: Int!, $values: PaymentUpdate!) { stored: updatePayment(key: { id: $id }, values: $values) ${OWN} }`,
  batch: `mutation ($values: [PaymentCreate!]!) { stored: createPaymentMany(values: $values) ${OWN} }`,
};

const THEIR_DOCUMENTS = {
  create: `mutation ($values: PaymentInput!) { it: createPayment(input: { payment: $values }) { stored: payment ${THEIRS} } }`,
  update: `mutation ($id: Int!, $values: PaymentPatch!) {
    it: updatePaymentByRowId(input: { rowId: $id, paymentPatch: $values }) { stored: payment ${THEIRS} } }`,
  batch: `mutation ($values: [PaymentInput]!) { it: createPayments(input: { payments: $values }) { stored: result ${THEIRS} } }`,
};

const bodyWith =
  (documents: Record<Write['kind'], string>) =>
  ({ kind, id, rows }: Write): object => ({
    query: documents[kind],
    variables: { id, values: kind === 'batch' ? rows : rows[0] },
  });

/** The contenders that take writes. `page` gives the rows that a write returned. */
export const WRITERS = {
  querygate: {
    ...querygate,
    args: (options: { nodeFlags: string[] }): string[] => querygate.args(options, 'bench/querygate-writes.yaml'),
    body: bodyWith(OWN_DOCUMENTS),
    page: ({ data }: { data: { stored: unknown } }): unknown[] => [data.stored].flat(),
  },
  postgraphile: {
    ...postgraphile,
    body: bodyWith(THEIR_DOCUMENTS),
    page: ({ data }: { data: { it: { stored: unknown } } }): unknown[] => [data.it.stored].flat(),
  },
};
