import type { Catalog, Column, SqlType } from './catalog.js';

// citext is named without its schema, wherever the extension is installed.
export const TYPES = `
  select t.oid::int8 as id, t.typtype as class, t.typbasetype::int8 as "baseId", t.typtypmod as modifier,
    t.typdefault as default,
    case when t.typcategory = 'A' then t.typelem::int8 end as "itemId",
    case when t.typname = 'citext' then 'citext' else format_type(t.oid, -1) end as name,
    case when t.typtype = 'e' then
      array(select enumlabel::text from pg_enum where enumtypid = t.oid order by enumsortorder) end as labels,
    case when t.typtype = 'c' and t.typnamespace <> 'pg_catalog'::regnamespace then
        array(select atttypid::int8 from pg_attribute
          where attrelid = t.typrelid and attnum > 0 and not attisdropped order by attnum)
      when t.typtype in ('r', 'm') then array(select rngsubtype::int8 from pg_range r
        where t.oid in (rngtypid, (to_jsonb(r) ->> 'rngmultitypid')::oid)) end as "partIds",
    case when t.typtype = 'b' and t.typcategory <> 'A' and t.typnamespace <> 'pg_catalog'::regnamespace then (
      select json_build_object('schema', n.nspname, 'isUsable', has_schema_privilege(n.oid, 'usage'), 'symbols', (
        select json_agg(oprname order by amopstrategy) from pg_opclass c join pg_am m on m.oid = c.opcmethod
          join pg_amop on (amopfamily, amoplefttype, amoprighttype) = (c.opcfamily, t.oid, t.oid)
          join pg_operator on pg_operator.oid = amopopr
        where c.opcintype = t.oid and c.opcdefault and m.amname = 'btree'))
      from pg_operator o join pg_namespace n on n.oid = o.oprnamespace
      where (o.oprname, o.oprleft, o.oprright) = ('=', t.oid, t.oid) order by o.oid limit 1) end as operators
  from pg_type t`;

export interface TypeRow {
  id: number;
  class: string;
  baseId: number;
  modifier: number;
  default: string | null;
  itemId: number | null;
  name: string;
  labels: string[] | null;
  partIds: number[] | null;
  operators: SqlType['operators'] | null;
}

export interface Types extends Pick<Catalog, 'typeOf' | 'typeNamed'> {
  /** What a domain, and those under it, add to a column. */
  domainRules: (id: number) => Pick<Column, 'modifier' | 'default'>;
}

const TIMESTAMPTZ_ID = 1184;
const UNKNOWN: SqlType = { name: 'unknown', kind: 'other', isDomain: false, holdsInstants: false };

export function typesOf(rows: readonly TypeRow[]): Types {
  const byId = new Map(rows.map((row) => [row.id, row]));

  function typeOf(id: number): SqlType {
    const row = byId.get(id);
    if (!row) return UNKNOWN;
    if (row.baseId !== 0) return { ...typeOf(row.baseId), isDomain: true };
    if (row.itemId !== null) {
      const item = typeOf(row.itemId);
      return {
        ...UNKNOWN,
        name: `${item.name}[]`,
        kind: 'array',
        item,
        sql: row.name,
        holdsInstants: item.holdsInstants,
      };
    }
    const parts = (row.partIds ?? []).map(typeOf);
    return {
      name: row.name,
      range:
        parts[0]?.isDomain === false && (row.class === 'r' || row.class === 'm')
          ? { end: parts[0].name, isMultirange: row.class === 'm' }
          : undefined,
      end: row.class === 'c' ? undefined : parts[0],
      kind: row.class === 'e' ? 'enum' : row.class === 'c' ? 'composite' : 'other',
      isDomain: false,
      labels: row.labels?.length ? row.labels : undefined,
      operators: row.operators ?? undefined,
      attributes: row.class === 'c' ? parts : undefined,
      holdsInstants: id === TIMESTAMPTZ_ID || parts.some(({ holdsInstants }) => holdsInstants),
    };
  }

  function domainRules(id: number): ReturnType<Types['domainRules']> {
    const row = byId.get(id);
    // An array of a domain has the domain's length for each item.
    if (!row || row.baseId === 0)
      return { modifier: row?.itemId ? domainRules(row.itemId).modifier : -1, default: null };
    const base = domainRules(row.baseId);
    return {
      modifier: row.modifier < 0 ? base.modifier : row.modifier,
      default: row.default,
    };
  }

  return {
    typeOf,
    domainRules,
    typeNamed(name) {
      const row = rows.find((candidate) => candidate.name === name);
      return row && typeOf(row.id);
    },
  };
}
