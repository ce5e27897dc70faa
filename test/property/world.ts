import fc from 'fast-check';

// Rows for the tables of cases/fixture.sql, drawn from few values so that ties, NULLs and matches are common.

export const SEED = 20_260_131;
export const NAMES = ['Ann', 'ann', 'ANNA', 'Bo', 'bob', '100%', 'a_c', 'a\\c', 'Éva', 'éva', '合同', ''];
export const LABELS = ['red', 'Red', 'blue', 'green'];
export const AGES = [18, 19, 20, 21, 35];
export const BALANCES = ['-3.0000', '0.0000', '0.1000', '12345678901234567.8901', '12345678901234567.8902'];
export const DAYS = ['2026-01-30', '2026-01-31', '2026-02-01'];
/** Around the edges of 31 January in Shanghai. */
export const INSTANTS = [
  '2026-01-30T15:59:59.999999Z',
  '2026-01-30T16:00:00.000000Z',
  '2026-01-31T04:00:00.086068Z',
  '2026-01-31T04:00:00.086069Z',
  '2026-01-31T15:59:59.999999Z',
  '2026-01-31T16:00:00.000000Z',
];

export const DOCUMENTS = [
  {},
  { size: { width: 18 }, new: true },
  { size: { width: 20, depth: 1 }, new: false, names: ['Ann', 'Bo'] },
  { size: { width: '20' }, new: 'true', names: [7] },
  { size: null, names: ['éva'] },
  { size: { width: 35 }, names: ['100%', 'Bo'] },
];

export const oneOf = <T>(values: readonly T[]) => fc.constantFrom(...values);
const orNull = <T>(values: readonly T[]) => oneOf([...values, null, null]);

function rows<T extends object>(count: number, seed: number, columns: { [K in keyof T]: fc.Arbitrary<T[K]> }): any[] {
  return fc
    .sample(fc.record(columns), { seed, numRuns: count, unbiased: true })
    .map((row, index) => ({ id: index + 1, ...row }));
}

export function drawWorld(seed: number) {
  const deleted = oneOf([0, 0, 0, 1]);
  const tenant = oneOf(['north', 'south']);
  const upTo = (max: number) => fc.integer({ min: 1, max });
  const pairs = rows(50, seed + 4, { person_id: upTo(40), skill_id: upTo(4) });
  return {
    team: rows(6, seed, { name: oneOf(NAMES), deleted }),
    person: rows(40, seed + 1, {
      name: oneOf(NAMES),
      age: orNull(AGES),
      email: orNull(NAMES),
      active: fc.boolean(),
      kind: oneOf([1, 2]),
      balance: orNull(BALANCES),
      joined: oneOf(INSTANTS),
      born: orNull(DAYS),
      team_id: orNull([1, 2, 3, 4, 5, 6]),
      phone: orNull(['13800000001', '13800000002', '13911110001']),
      secret: oneOf(NAMES),
      colors: fc.option(fc.subarray(LABELS)),
      attrs: orNull(DOCUMENTS),
      vault: orNull(DOCUMENTS),
      span: orNull(['empty', '[18,20)', '[19,36)', '[21,)', '(,19)']),
      net: orNull(['10.0.0.0/8', '10.1.0.0/16', '10.1.2.0/24', '192.168.0.0/16']),
      bio: orNull(['red fox', 'Blue fox', 'fox red blue', '']),
      tenant,
      deleted,
    }),
    tag: rows(70, seed + 2, { person_id: upTo(40), label: oneOf(LABELS), weight: orNull(AGES), tenant, deleted }),
    skill: rows(4, seed + 3, { name: oneOf(LABELS) }),
    person_skill: [...new Map(pairs.map((pair) => [`${pair.person_id} ${pair.skill_id}`, pair])).values()],
  };
}

export type World = ReturnType<typeof drawWorld>;

export async function storeWorld(database: { query(sql: string, params?: unknown[]): Promise<unknown> }, world: World) {
  await database.query('truncate team, person, tag, skill, person_skill');
  for (const [table, tableRows] of Object.entries(world)) {
    await database.query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
      JSON.stringify(tableRows),
    ]);
  }
}
