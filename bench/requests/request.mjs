// A request in no server's dialect; each contender translates it.
//
//   name      which of the floor's statements answers it
//   where     { field, op, value }, { and: [...] }, { or: [...] }, or { lines: [...] } for one and the same line
//   orders    [field, direction] pairs; the id ends every order, in the direction of the last pair
//   size      rows in the page
//   fields    selected of the invoice; `account` and `lines` likewise, if present
//   total     whether to count
//   cursors   whether to return hasNext and endCursor
//   caller    the account whose token goes with it
//   seek      a request whose endCursor becomes this one's `after`

export const FIELDS = ['id', 'number', 'title', 'status', 'priority', 'amount', 'paid', 'issuedAt', 'dueOn', 'note'];
export const ACCOUNT_FIELDS = ['id', 'name', 'region'];
export const LINE_FIELDS = ['id', 'sku', 'quantity', 'price'];

export const condition = (field, op, value) => ({ field, op, value });

export const conditionsOf = (node) => (node.field ? [node] : (node.and ?? node.or ?? node.lines).flatMap(conditionsOf));

/** For the servers that do not end an order with the key themselves. */
export function totalOrder(orders) {
  const [field, direction] = orders.at(-1);
  return field === 'id' ? orders : [...orders, ['id', direction]];
}

/** The selection of one record. `spell` gives a server's name for a field or relation. */
export function selectionOf(request, spell = (name) => name) {
  const names = (fields) => fields.map(spell).join(' ');
  const relations = ['account', 'lines'].filter((name) => request[name]);
  return [names(request.fields), ...relations.map((name) => `${spell(name)} { ${names(request[name])} }`)].join(' ');
}

export const pageSelectionOf = (request) =>
  `records { ${selectionOf(request)} }${request.total ? ' total' : ''}${request.cursors ? ' hasNext endCursor' : ''}`;
