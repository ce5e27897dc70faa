import { adviseIndexes } from '../../src/index.js';
import { JWT_SECRET, database, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';

// Expenses under "mine, or my team's, or below me", with no index but the keys', and the plans of what is asked of them.

export const EXPENSES = 60_000;

/** The children of department `n` are `10n - 8` to `10n + 1`. A team's key is text, with what an array must quote. */
const SQL = `
create table team (id varchar(20) primary key);
create table member (team_id varchar(20) references team, person varchar(20), role varchar(9) not null default 'staff',
  primary key (team_id, person));
create table dept (id int primary key, parent_id int references dept, manager varchar(20));
create table expense (id int primary key, owner varchar(20) not null, team_id varchar(20), dept_id bigint,
  status varchar(9) not null default 'draft', amount int, title text, created int not null);
create table item (id int primary key, expense_id int not null);
insert into team select 'T"{,' || n from generate_series(1, 3000) n;
insert into member select 'T"{,' || 1 + n % 3000, 'p' || n from generate_series(1, 6000) n;
insert into member select 'T"{,' || n, 'auditor' from generate_series(1, 2000) n;
insert into dept select n, nullif((n + 8) / 10, 0), 'm' || n from generate_series(1, 11111) n;
insert into expense (id, owner, team_id, dept_id, amount, created)
  select n, 'o' || n % 6000, 'T"{,' || nullif(abs(hashint4(n)) % 3001, 0), nullif(abs(hashint4(-n)) % 11112, 0), n % 7, n
  from generate_series(1, ${EXPENSES}) n;
insert into item select n, n from generate_series(1, ${EXPENSES}) n;
analyze`;

const typeUnder = (name: string, read: string) => `
  ${name}:
    table: expense
    fields: { id: , title: , created: , status: , amount: { visible: { any: [team, below] } } }
    relations:
      team: { type: Team, column: team_id }
      dept: { type: Dept, column: dept_id }
      ${name === 'Expense' ? 'items: { type: Item, foreignColumn: expense_id }' : ''}
    named:
      mine: { field: owner, op: EQ, claim: sub }
      team: { some: team.members, where: { field: person, op: EQ, claim: sub } }
      below: { some: dept, up: parent, where: { field: manager, op: EQ, claim: sub } }
    policy: { read: ${read}, update: { all: [{ field: status, op: EQ, value: draft }, { any: [team, below] }] } }`;

const ORDER = 'defaultOrder: [{ column: created, direction: DESC }]';
const CONFIG = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Member: { table: member, policy: { read: false }, fields: [person] }
  Team: { table: team, fields: [id], relations: { members: { type: Member, foreignColumn: team_id, private: true } } }
  Dept: { table: dept, fields: [id], relations: { parent: { type: Dept, column: parent_id } } }
  Item:
    table: item
    fields: [id]
    relations: { expense: { type: Expense, column: expense_id } }
    policy: { read: { can: read, of: expense } }
  Line:
    table: item
    fields: [id]
    relations: { expense: { type: Expense, column: expense_id } }
    policy: { read: { any: [{ field: id, op: EQ, claim: line }, { can: read, of: expense }] } }
${typeUnder('Expense', '{ any: [mine, team, below] }')}
${typeUnder('OfTeam', 'team')}
${typeUnder('Below', 'below')}
${typeUnder('NotBelow', '{ any: [mine, { not: below }] }')}
lists:
  expenses:
    type: Expense
    record: expense
    ${ORDER}
    filters: { amount: all }
    orders: [amount]
    writes: { update: { fields: [title] } }
  ofTeam: { type: OfTeam, ${ORDER} }
  below: { type: Below, ${ORDER} }
  notBelow: { type: NotBelow, ${ORDER} }
  items: { type: Item }
  lines: { type: Line }`;

export interface PlanNode {
  type: string;
  table?: string;
  index?: string;
  loops: number;
  /** Those that it read in all its loops, whether they passed its filter or not. */
  rows: number;
}

function nodesOf(plan: any): PlanNode[] {
  const loops = plan['Actual Loops'];
  const rows = (plan['Actual Rows'] + (plan['Rows Removed by Filter'] ?? 0)) * loops;
  const node = { type: plan['Node Type'], table: plan['Relation Name'], index: plan['Index Name'], loops, rows };
  return [node, ...(plan.Plans ?? []).flatMap(nodesOf)];
}

/** Fills with the statements that read tables, as the driver gets them. */
export async function watchStatements({ databases }: Served['application']) {
  const sent: { text: string; values?: unknown[]; name?: string }[] = [];
  const watched = new WeakSet<object>();
  const pool = await (databases[0]?.orm.em.getConnection() as any).getNativeClient();
  pool.on('acquire', (client: any) => {
    if (watched.has(client)) return;
    watched.add(client);
    const query = client.query.bind(client);
    client.query = (config: any, ...rest: any[]) => {
      const { text, values, last } = config;
      if (/^\(?(?:select|with) .*"public"\./s.test(text ?? '')) sent.push({ text, values, name: last?.name });
      return query(config, ...rest);
    };
  });
  return sent;
}

/** A server whose database has run its advice. */
export async function serveAdvised() {
  const db = await database(SQL);
  const served = await serve(CONFIG, { DATABASE_URL: db.url, JWT_SECRET });
  const { schema, databases } = served.application;
  const advise = () => adviseIndexes({ schema, orm: databases.map(({ orm }) => orm), minRows: 1000 });
  const advice = await advise();
  for (const { statements } of advice.indexes) for (const sql of statements) await db.query(sql);
  await db.query('vacuum analyze');

  const sent = await watchStatements(served.application);

  /** The reply, and each statement that it read with, and the nodes of their plans that ran. */
  async function explain(query: string, sub: string) {
    sent.length = 0;
    const { data, errors } = await served.ask(query, { claims: { sub } });
    if (errors) throw new Error(JSON.stringify([errors, served.logs.at(-1)]));
    const statements = [...sent];
    const plans = [];
    for (const { text, values } of statements)
      plans.push(
        (await db.query(`explain (analyze, timing off, format json) ${text}`, values))[0]['QUERY PLAN'][0].Plan,
      );
    const nodes = plans.flatMap(nodesOf).filter(({ loops }) => loops > 0);
    const rowsOf = (name: string) => nodes.reduce((sum, { table, rows }) => sum + (table === name ? rows : 0), 0);
    return { data, statements, nodes, rowsOf, cost: Math.max(...plans.map((plan) => plan['Total Cost'])) };
  }
  return { db, served, advice, advise, explain };
}

export type Advised = Awaited<ReturnType<typeof serveAdvised>>;
