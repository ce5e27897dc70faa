/** Runs a statement that has no parameters, and gives the text in its one row and column. */
export type Select = (sql: string) => Promise<unknown>;

/** Several queries in one statement, so that they share a snapshot and a round trip. */
export async function selectEach<Rows extends Record<string, object>>(
  select: Select,
  queries: Record<keyof Rows, string>,
): Promise<{ [Name in keyof Rows]: Rows[Name][] }> {
  const parts = Object.entries(queries).map(
    ([name, sql]) => `'${name}', (select coalesce(json_agg(found), '[]') from (${sql}) found)`,
  );
  const json = await select(`/* querygate catalog */ select json_build_object(${parts.join(', ')})::text`);
  return JSON.parse(json as string) as { [Name in keyof Rows]: Rows[Name][] };
}

export function idList(ids: Iterable<number>): string {
  return `'{${[...ids].join()}}'::oid[]`;
}
