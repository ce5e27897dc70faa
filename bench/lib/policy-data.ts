// Expenses, each with an owner, a team and a department. Both the benchmark and its callers are made from these numbers.

const TEAMS = 5000;
/** Five levels, with ten departments below each. The children of `n` are `10n - 8` to `10n + 1`. */
const DEPARTMENTS = 11_111;
const ROWS_OF_AN_OWNER = 10;

/** People are numbered from 1, and these ranges do not meet. The manager of department `n` is `MANAGERS + n`. */
const [STAFF, MEMBERS, AUDITORS, MANAGERS] = [0, 10_000_000, 20_000_000, 30_000_000];

const range = (first: number, count: number): number[] => Array.from({ length: count }, (_, index) => first + index);

export const CALLERS = {
  owner: { title: 'Owns 10 rows', people: range(STAFF + 1, 200) },
  member: { title: 'In 5 teams: 0.1%', people: range(MEMBERS + 1, 200) },
  manager: { title: 'Above 11 departments: 0.1%', people: range(MANAGERS + 112, 200) },
  director: { title: 'Above 1,111 departments: 10%', people: range(MANAGERS + 2, 10) },
  auditor: { title: 'In 3,000 teams: 60%', people: range(AUDITORS + 1, 4) },
  chief: { title: 'Above all 11,111 departments', people: range(MANAGERS + 1, 1) },
};

/** A number from 1 to `count` that has nothing to do with the row's others, or with its place in the table. */
const spread = (seed: number, count: number): string => `1 + abs(hashint4extended(n, ${seed}) % ${count})`;

export function policyStages(rows: number): { name: string; statements: string[] }[] {
  const tables = `
    create table team (id int primary key, name text not null);
    create table member (team_id int not null references team, person int not null, primary key (team_id, person));
    create table department (id int primary key, parent_id int references department, manager int not null);
    create table expense (id int not null, owner int not null, team_id int not null, department_id int not null,
      title text not null, amount int not null, created_at timestamptz not null);
    insert into team select n, 'Team ' || n from generate_series(1, ${TEAMS}) n;
    insert into member select 1 + (n * 5 + k) % ${TEAMS}, ${MEMBERS} + n from generate_series(1, 10000) n, generate_series(0, 4) k;
    insert into member select 1 + (n * 500 + k) % ${TEAMS}, ${AUDITORS} + n from generate_series(1, 4) n, generate_series(1, 3000) k;
    insert into department select n, nullif((n + 8) / 10, 0), ${MANAGERS} + n from generate_series(1, ${DEPARTMENTS}) n;
    insert into expense
      select n, ${STAFF} + 1 + n % ${Math.ceil(rows / ROWS_OF_AN_OWNER)}, ${spread(1, TEAMS)}, ${spread(2, DEPARTMENTS)},
        'Expense ' || n, ${spread(3, 5000)}, timestamptz '2024-01-01 00:00Z' + n * interval '1 minute'
      from generate_series(1, ${rows}) n`;
  const indexes = [
    'expense (created_at, id)',
    'expense (owner)',
    'expense (team_id)',
    'expense (department_id)',
    'member (person, team_id)',
    'department (manager)',
    'department (parent_id)',
  ];
  const keys = `alter table expense add primary key (id),
    add foreign key (team_id) references team, add foreign key (department_id) references department`;
  return [
    { name: 'rows', statements: [tables] },
    { name: 'keys', statements: [keys] },
    { name: 'indexes', statements: indexes.map((index) => `create index on ${index}`) },
    { name: 'statistics', statements: ['vacuum analyze'] },
  ];
}
