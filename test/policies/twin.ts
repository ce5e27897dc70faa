// A second database, in which PostgreSQL's row-level security decides what querygate's rules decide in the first.
import type { Rule } from '../../src/model/rule.js';
import type { TestDatabase } from '../support/database.js';
import type { Policies } from './draw-policies.js';
import { holds, messageOf } from './rule-sql.js';
import { SCHEMA, TYPES, tableOf } from './tables.js';
import type { Claims, Type } from './tables.js';

const RULES = ['read', 'create', 'update', 'afterUpdate', 'delete', 'approve'] as const;
export type RuleName = (typeof RULES)[number];
/** `live` and `deleted` are the rows that the caller can read. The others test one rule alone. */
export type Question = RuleName | 'live' | 'deleted';

// Rules are SECURITY DEFINER functions, because they see related rows whatever those rows' own policies say.
function rowSecurityOf(type: Type): string {
  const table = tableOf(type);
  const passes = (name: string) => `"${type}.${name}"(${table}, false)`;
  const scope = type === 'Doc' ? `claims() -> 'roles' ? 'admin' or claims() -> 'tenant' ? r.tenant` : 'true';
  return `
    ${define(type, 'scope', 'boolean', scope)};
    ${RULES.map((name) => define(type, name, 'boolean', 'false')).join(';')};
    alter table ${table} enable row level security;
    create policy rules on ${table} using (case current_setting('twin.question')
      when 'live' then not gone and ${passes('scope')} and ${passes('read')}
      when 'deleted' then gone and ${passes('scope')} and ${passes('read')}
      ${RULES.map((name) => `when '${name}' then ${passes(name)}`).join(' ')} end)`;
}

function define(type: Type, name: string, returns: string, body: string): string {
  return `create or replace function "${type}.${name}"(r ${tableOf(type)}, if_unusable boolean) returns ${returns}
    language plpgsql stable security definer as $$ begin return (${body}); end $$`;
}

export const TWIN_SCHEMA = `${SCHEMA};
  create function claims() returns jsonb language sql stable return current_setting('twin.claims')::jsonb;
  -- A claim's values, or NULL unless it has some and each is a string or a number that fits the pattern.
  create function claim(name text, pattern text, takes_list boolean) returns text[] language plpgsql stable as $$
  declare given jsonb := claims() -> name;
  begin
    if not takes_list or jsonb_typeof(given) <> 'array' then given := jsonb_build_array(given); end if;
    return (select array_agg(item #>> '{}') from jsonb_array_elements(given) item
      having bool_and(jsonb_typeof(item) in ('string', 'number') and item #>> '{}' ~ pattern));
  end $$;
  -- Row-level security holds for this built-in role, so the test need not make one.
  create function as_caller(question text, query text) returns json language plpgsql set role = pg_read_all_data as $$
  declare answer json;
  begin
    perform set_config('twin.question', question, true);
    execute format('select to_json((%s))', query) into answer;
    return answer;
  end $$;
  ${TYPES.map(rowSecurityOf).join(';')}`;

function rulesOf({ types, allow }: Policies, type: Type): Record<RuleName, Rule> {
  const { read = true, write = true, create = write, update = write, ...rest } = types[type].policy;
  const approve = type === 'Doc' && allow;
  return { read, create, update, afterUpdate: rest.afterUpdate ?? update, delete: rest.delete ?? write, approve };
}

export type Twin = Awaited<ReturnType<typeof installPolicies>>;

export async function installPolicies({ query }: TestDatabase, policies: Policies) {
  const functions = TYPES.flatMap((type) =>
    Object.entries(rulesOf(policies, type)).flatMap(([name, rule]) => [
      define(type, name, 'boolean', holds(policies, rule, { type, alias: 'r' }, 'if_unusable')),
      define(type, `${name} message`, 'text', messageOf(policies, rule, { type, alias: 'r' })),
    ]),
  );
  await query(['set jit = off', ...functions].join(';\n'));

  /** The one value of a query, run under row-level security. */
  const read = async (sql: string, question: Question = 'live') =>
    (await query('select as_caller($1, $2) as answer', [question, sql]))[0].answer;
  const ids = (type: Type, question: Question, where = 'true'): Promise<number[]> =>
    read(`array(select id from ${tableOf(type)} where ${where} order by id)`, question);

  /** The rows among these on which the rule fails, each with its message. */
  async function failing(type: Type, rule: RuleName, among: number[]): Promise<Map<number, string | null>> {
    const passing = await ids(type, rule, isAmong(among));
    const failed = among.filter((id) => !passing.includes(id));
    if (!failed.length) return new Map();
    const sql = `select id, "${type}.${rule} message"(r, false) as message from ${tableOf(type)} r where ${isAmong(failed)}`;
    return new Map((await query(sql)).map(({ id, message }) => [id, message]));
  }

  const become = (claims: Claims) => query(`select set_config('twin.claims', $1, false)`, [JSON.stringify(claims)]);
  return { policies, query, read, ids, failing, become };
}

export const isAmong = (ids: number[], column = 'id') => `${column} = any('{${ids}}'::int[])`;
