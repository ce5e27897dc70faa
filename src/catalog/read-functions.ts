import type pg from 'pg';

export interface DatabaseFunction {
  schema: string;
  name: string;
  /** Whether its schema is on the search path. */
  visible: boolean;
}

/** The functions and procedures that are no part of PostgreSQL, in the order of the search path. */
export async function readFunctions(client: pg.Client): Promise<DatabaseFunction[]> {
  const { rows } = await client.query<DatabaseFunction>(
    `select nspname::text as schema, proname::text as name, nspname = any (current_schemas(false)) as visible
     from pg_catalog.pg_proc p join pg_catalog.pg_namespace n on n.oid = p.pronamespace
     where nspname !~ '^(pg_|information_schema$)'
     group by nspname, proname order by array_position(current_schemas(false), nspname), nspname, proname`,
  );
  return rows;
}

export interface Overload {
  /** As `pg_proc.prokind`: `f` is a plain function, and `p` a procedure. */
  kind: string;
  /** Its arguments, as GRANT takes them. */
  arguments: string;
  /** The types of those that a call passes, without any length or precision. */
  types: string[];
  defaults: number;
  mayExecute: boolean;
  mayUseSchema: boolean;
}

export async function readOverloads(client: pg.Client, { schema, name }: DatabaseFunction): Promise<Overload[]> {
  const { rows } = await client.query<Overload>(
    `select prokind::text as kind, pg_get_function_identity_arguments(p.oid) as arguments,
       array(select format_type(id, null) from unnest(proargtypes::oid[]) id) as types, pronargdefaults::int as defaults,
       has_function_privilege(p.oid, 'EXECUTE') as "mayExecute", has_schema_privilege(n.oid, 'USAGE') as "mayUseSchema"
     from pg_catalog.pg_proc p join pg_catalog.pg_namespace n on n.oid = p.pronamespace
     where nspname = $1 and proname = $2 order by 2`,
    [schema, name],
  );
  return rows;
}
