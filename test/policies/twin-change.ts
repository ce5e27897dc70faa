import type { Values } from './draw-writes.js';
import { tableOf } from './tables.js';
import type { Type } from './tables.js';
import { isAmong } from './twin.js';
import type { Question, RuleName, Twin } from './twin.js';

export const denial = (message?: string | null) => `policy.denied ${message ?? ''}`.trim();

export type TwinChange = ReturnType<typeof startChange>;

/** The steps of one write on the twin. Rows are changed by their owner, and judged by row-level security. */
export function startChange(twin: Twin) {
  /** Each refusal that applies, such as `NOT_FOUND` or `policy.denied Because 3.`. querygate may give any one. */
  const refusals: string[] = [];
  /** Such as `Item delete refused`, for each rule that was tested. */
  const tested: string[] = [];
  const atEnd: { type: Type; id: number; rule?: RuleName; as?: string }[] = [];
  const refuse = (refusal: string) => void refusals.push(refusal);

  const storedIds = async (type: Type, where: string): Promise<number[]> =>
    (await twin.query(`select id from ${tableOf(type)} where ${where}`)).map(({ id }) => id);
  const finds = async (type: Type, question: Question, id: number) =>
    (await twin.ids(type, question, `id = ${id}`)).length > 0;

  async function demand(type: Type, rule: RuleName, ids: number[], as: string = rule) {
    if (!ids.length) return;
    const failing = await twin.failing(type, rule, ids);
    for (const message of failing.values()) refuse(denial(message));
    tested.push(`${type} ${as} ${failing.size ? 'refused' : 'allowed'}`);
  }

  /** Once every row is stored, this one must be readable, and meet the rule. */
  const demandAtEnd = (type: Type, id: number, rule?: RuleName, as?: string) => void atEnd.push({ type, id, rule, as });

  async function end() {
    for (const { type, id, rule, as } of atEnd) {
      if (rule) await demand(type, rule, [id], as);
      await demand(type, 'read', [id]);
    }
  }

  function store(type: Type, id: number, values: Values, isNew = false) {
    const columns = ['id', ...Object.keys(values)].map((field) => field.replace(/Id$/, '_id'));
    const places = columns.map((_, index) => `$${index + 1}`);
    const sql = isNew
      ? `insert into ${tableOf(type)}(${columns}) values (${places})`
      : `update ${tableOf(type)} set (${columns}) = row(${places}) where id = $1`;
    return twin.query(sql, [id, ...Object.values(values)]);
  }

  function remove(type: Type, ids: number[], forGood = false) {
    const isSoft = !forGood && twin.policies.softDeleted.includes(type);
    const command = isSoft ? `update ${tableOf(type)} set gone = true` : `delete from ${tableOf(type)}`;
    return twin.query(`${command} where ${isAmong(ids)}`);
  }

  return { twin, refusals, tested, refuse, storedIds, finds, demand, demandAtEnd, end, store, remove };
}
