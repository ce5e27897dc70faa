const times = (count, item) => Array.from({ length: count }, (_, index) => item(index)).join(' ');
const document = (query) => JSON.stringify({ query });
const WITH_REQUEST = JSON.stringify('query ($request: BasePageRequest) { itemPage(request: $request) { total } }');
const LEVELS = 20_000;

/** Requests to the shop that are past a limit: name, body, HTTP status, and a part of the message. */
export const OVERSIZED = [
  [
    'A 30 MB body',
    `{"query":${WITH_REQUEST},"variables":{"request":{"after":"${'x'.repeat(30_000_000)}"}}}`,
    413,
    '"bodyBytes"',
  ],
  [
    'Groups nested 20,000 deep, in variables',
    `{"query":${WITH_REQUEST},"variables":{"request":{"query":{"group":${'{"groups":['.repeat(LEVELS)}${']}'.repeat(LEVELS)}}}}}`,
    400,
    '"nesting"',
  ],
  [
    'Groups nested 20,000 deep, inline',
    document(
      `{ itemPage(request: { query: { group: ${'{groups:['.repeat(LEVELS)}${']}'.repeat(LEVELS)} } }) { total } }`,
    ),
    400,
    '"nesting"',
  ],
  ['3,000 aliases', document(`{ ${times(3000, (i) => `a${i}: itemPage { total }`)} }`), 400, '"aliases"'],
  ['30,000 aliases', document(`{ ${times(30_000, (i) => `a${i}: itemPage { total }`)} }`), 400, '"aliases"'],
  [
    'A fragment cycle',
    document('{ itemPage { records { ...A } } } fragment A on Item { owner { items { ...A } } }'),
    400,
    'cycle',
  ],
  [
    'A selection that loops through relations',
    document(`{ itemPage { records { ${'owner { items { '.repeat(20)} id ${'} } '.repeat(20)} } } }`),
    400,
    '"depth"',
  ],
  [
    'Fragments that double 50 times',
    document(
      `{ ...F0 } ${times(50, (i) => `fragment F${i} on Query { ...F${i + 1} ...F${i + 1} }`)} fragment F50 on Query { __typename }`,
    ),
    400,
    '"repeats"',
  ],
  ['One field 4,000 times', document(`{ ${'itemPage { total } '.repeat(4000)} }`), 400, '"repeats"'],
  [
    '300,000 tokens',
    document(`{ itemPage(request: { orders: [${'{}'.repeat(150_000)}] }) { total } }`),
    400,
    '"tokens"',
  ],
];
