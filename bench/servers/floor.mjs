// No GraphQL, whitelist or ORM: a request names a prepared statement and gives its values.
import { createServer } from 'node:http';
import pg from 'pg';
import { listen, POOL } from './common.mjs';
import { STATEMENTS } from './floor-statements.mjs';

pg.types.setTypeParser(pg.types.builtins.DATE, (text) => text);
pg.types.setTypeParser(pg.types.builtins.TIMESTAMPTZ, (text) => `${text.slice(0, 10)}T${text.slice(11, -3)}Z`);
const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, options: '-c timezone=UTC', ...POOL });

function pageOf({ rows, fields }, { cursorAfter }) {
  const columns = fields.map(({ name }, index) => ({
    index,
    name: name.split('.').at(-1),
    isOwn: !name.includes('.'),
  }));
  const total = columns.find(({ name }) => name === 'total');
  const own = columns.filter((column) => column.isOwn && column !== total);
  const joined = columns.filter((column) => !column.isOwn);
  const read = (row, wanted) => {
    const record = {};
    for (const { name, index } of wanted) record[name] = row[index];
    return record;
  };
  const records = rows.slice(0, cursorAfter).map((row) => {
    const record = read(row, own);
    if (joined.length > 0) record.account = read(row, joined);
    return record;
  });
  const last = records.at(-1);
  if (cursorAfter) return { records, hasNext: rows.length > cursorAfter, endCursor: last && [last.issuedAt, last.id] };
  return { records, total: total && (rows[0]?.[total.index] ?? 0) };
}

async function answer(body) {
  const { name, values } = JSON.parse(body);
  const statement = STATEMENTS.get(name);
  return pageOf(await pool.query({ name, text: statement.text, values, rowMode: 'array' }), statement);
}

const server = createServer((request, response) => {
  const reply = (status, value) => {
    const text = JSON.stringify(value);
    response.writeHead(status, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(text) });
    response.end(text);
  };
  let body = '';
  request.setEncoding('utf8');
  request.on('data', (chunk) => (body += chunk));
  request.on('end', () => {
    answer(body).then(
      (page) => reply(200, page),
      (error) => reply(500, { errors: [{ message: error.message }] }),
    );
  });
});
listen(server);
