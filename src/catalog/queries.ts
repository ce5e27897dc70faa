// Columns that only some PostgreSQL versions have are read through JSON, where one may be absent.

export const DATABASE = `
  select extract(epoch from pg_postmaster_start_time()) || ' ' || oid as id, datname as name, current_user as role,
    current_setting('server_version_num')::int as version, current_schemas(false) as "searchPath"
  from pg_database where datname = current_database()`;

export const EXTENSIONS = `
  select e.extname as name, n.nspname as schema from pg_extension e join pg_namespace n on n.oid = e.extnamespace`;

export const LANGUAGES = `
  select oid::regconfig::text as name, cfgnamespace::regnamespace || '.' || quote_ident(cfgname) as qualified from pg_ts_config`;

export const TABLES = `
  select c.oid::int8 as id, n.nspname as schema, c.relname as name,
    case c.relkind when 'v' then 'view' when 'm' then 'materialized view' when 'f' then 'foreign table'
      else 'table' end as kind,
    pg_table_is_visible(c.oid) as visible,
    has_schema_privilege(n.oid, 'usage') and has_any_column_privilege(c.oid, 'select') as readable,
    (select count(*) = 2 from pg_attribute where attrelid = c.oid and attname in ('tableoid', 'ctid')
      and has_column_privilege(attrelid, attnum, 'select')) as "systemColumnsReadable",
    has_table_privilege(c.oid, 'delete') as deletable,
    has_table_privilege(c.oid, 'select') as "isWhollyReadable",
    case when c.relkind in ('r', 'm') and not c.relhassubclass then greatest(c.reltuples, 0) end as "estimatedRows",
    c.relispopulated as populated, c.relkind = 'p' as "isPartitioned",
    case c.relkind when 'p' then array(select attname::text from pg_depend
      join pg_attribute on (attrelid, attnum) = (objid, objsubid)
      where (classid, objid, refobjid, deptype) = ('pg_class'::regclass, c.oid, c.oid, 'i'))
      else '{}' end as "partitionColumns",
    c.relkind = 'f' as "isRemote",
    case when c.relispartition then pg_partition_root(c.oid)::oid::int8 end as "partitionOf",
    case when c.relhassubclass then array(select inhrelid::int8 from pg_inherits where inhparent = c.oid)
      else '{}' end as "childIds",
    case when not c.relrowsecurity then 'off' when row_security_active(c.oid) then 'on'
      else 'bypassed' end as "rowSecurity",
    coalesce((select option_value::boolean from pg_options_to_table(c.reloptions)
      where option_name = 'security_invoker'), false) as "isSecurityInvoker",
    obj_description(c.oid, 'pg_class') as comment
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'
  order by n.nspname, c.relname`;

export function commandsIn(tables: string): string {
  const where = (condition: string): string => `array(select command
    from (values ('INSERT', 8, 4, '3'), ('UPDATE', 4, 16, '2'), ('DELETE', 16, 8, '4'))
      as commands(command, updatable_bit, trigger_bit, rule_type) where ${condition})`;
  // In tgtype, 1 stands for FOR EACH ROW, 2 for BEFORE and 64 for INSTEAD OF.
  const anyTrigger = (condition: string): string => `exists (select from pg_trigger
    where tgrelid = any(family.ids) and tgenabled in ('O', 'A') and ${condition})`;
  const trigger = (timing: number): string =>
    anyTrigger(`tgtype & 1 <> 0 and tgtype & ${timing} <> 0 and tgtype & trigger_bit <> 0`);
  const lacksIdentity = `c.relkind = 'r' and (c.relreplident = 'n'
    or c.relreplident = 'd' and not exists (select from pg_index where indrelid = c.oid and indisprimary))`;
  const isPublished = `exists (select from pg_publication p, pg_get_publication_tables(p.pubname::text) t
    where t.relid = c.oid and case command when 'UPDATE' then p.pubupdate when 'DELETE' then p.pubdelete end)`;
  const rule = (condition: string): string => `exists (select from pg_rewrite r
    where ev_class = c.oid and ev_type::text = rule_type and is_instead and ev_enabled in ('O', 'A') and ${condition})`;
  return `
  select c.oid::int8 as "tableId",
    ${where(`case when c.relkind = 'v' or c.relkind = 'f' and exists (select from pg_foreign_table
        join pg_foreign_server s on s.oid = ftserver join pg_foreign_data_wrapper w on w.oid = srvfdw
        where ftrelid = c.oid and fdwhandler <> 0)
      then pg_relation_is_updatable(c.oid, true) & updatable_bit <> 0 else true end`)} as taken,
    ${where(`${trigger(2 + 64)} or ${rule('true')}`)} as intercepted,
    ${where(`${trigger(64)} or ${rule('true')}`)} as replaced,
    ${where(`${rule('true')} and not ${rule(`ev_action::text like '%:returningList ({%'`)}`)} as "withoutReturning",
    ${where(`case when ${lacksIdentity} then ${isPublished} end`)} as "withoutIdentity",
    ${anyTrigger('not tgisinternal and tgtype & 16 <> 0 and (tgtype & 1 = 0 or tgconstraint <> 0)')} as "testsWholeUpdates"
  from pg_class c, lateral (with recursive heirs(id) as (select c.oid
      union select inhrelid from pg_inherits join heirs on inhparent = id) select array_agg(id) as ids from heirs) family
  where c.oid = any(${tables})`;
}

export function columnsIn(tables: string): string {
  return `
  select a.attrelid::int8 as "tableId", a.attname as name, quote_ident(a.attname) as printed,
    a.atttypid::int8 as "typeId", a.atttypmod as modifier, a.attcollation::int8 as "collationId",
    a.attnotnull as "refusesNull",
    not a.attnotnull or exists (select from pg_constraint where (conrelid, contype) = (a.attrelid, 'n')
      and conkey[1] = a.attnum and not convalidated) as nullable,
    case when a.attidentity <> '' then 'identity' else pg_get_expr(d.adbin, d.adrelid) end as default,
    a.attidentity = 'a' or a.attgenerated <> '' as "isGenerated",
    case when c.relkind = 'v' then pg_relation_is_updatable(c.oid, true) & 20 = 20
      and not pg_column_is_updatable(c.oid, a.attnum, true) else false end as "isViewExpression",
    d.oid is null or not exists (select from pg_depend join pg_sequence on seqrelid = refobjid
      where (classid, objid, refclassid) = ('pg_attrdef'::regclass, d.oid, 'pg_class'::regclass)
        and not has_sequence_privilege(seqrelid, 'usage, update')) as "mayUseDefault",
    has_column_privilege(a.attrelid, a.attnum, 'select') as readable,
    has_column_privilege(a.attrelid, a.attnum, 'insert') as insertable,
    has_column_privilege(a.attrelid, a.attnum, 'update') as updatable,
    col_description(a.attrelid, a.attnum) as comment
  from pg_attribute a join pg_class c on c.oid = a.attrelid
    left join pg_attrdef d on (d.adrelid, d.adnum) = (a.attrelid, a.attnum)
  where a.attrelid = any(${tables}) and a.attnum > 0 and not a.attisdropped
  order by a.attrelid, a.attnum`;
}

export function collationsIn(tables: string): string {
  return `
  select c.oid::int8 as id, format('%I.%I', n.nspname, c.collname) as sql, c.collprovider = 'd' as "isDefault",
    c.collisdeterministic as "isDeterministic", has_schema_privilege(n.oid, 'usage') as "isUsable",
    coalesce(case c.collprovider
      when 'd' then case coalesce(to_jsonb(d) ->> 'datlocprovider', 'c')
        when 'b' then true when 'c' then d.datcollate in ('C', 'POSIX') end
      when 'b' then true when 'c' then c.collcollate in ('C', 'POSIX') end, false) as "isBytewise"
  from pg_collation c join pg_namespace n on n.oid = c.collnamespace, pg_database d
  where d.datname = current_database() and (not c.collisdeterministic or c.oid in (
    select attcollation from pg_attribute where attrelid = any(${tables})
    union select unnest(indcollation::oid[]) from pg_index where indrelid = any(${tables})))`;
}

export function indexesIn(tables: string): string {
  return `
  with classes as materialized (
    select c.oid, c.opcdefault, array(select distinct o.oprname from pg_amop a join pg_operator o on o.oid = a.amopopr
      where a.amopfamily = c.opcfamily) as operators
    from pg_opclass c where c.oid in (select unnest(indclass::oid[]) from pg_index where indrelid = any(${tables})))
  select i.indrelid::int8 as "tableId", c.relname as name, m.amname as method, i.indisvalid as valid,
    i.indisunique as unique, i.indisprimary as primary, not i.indimmediate as deferrable,
    coalesce((to_jsonb(i) ->> 'indnullsnotdistinct')::boolean, false) as "hasEqualNulls",
    pg_get_expr(i.indpred, i.indrelid) as predicate,
    (select json_agg(json_build_object(
        'column', a.attname, 'printed', coalesce(quote_ident(a.attname), pg_get_indexdef(i.indexrelid, k + 1, false)),
        'collationId', i.indcollation[k]::int8,
        'descending', i.indoption[k] & 1 <> 0, 'nullsFirst', i.indoption[k] & 2 <> 0,
        'operators', classes.operators, 'hasDefaultOperators', classes.opcdefault) order by k)
      from generate_series(0, i.indnkeyatts - 1) as k join classes on classes.oid = i.indclass[k]
        left join pg_attribute a on (a.attrelid, a.attnum) = (i.indrelid, i.indkey[k])) as keys
  from pg_index i join pg_class c on c.oid = i.indexrelid join pg_am m on m.oid = c.relam
  where i.indrelid = any(${tables})
  order by c.relname`;
}

function namesOf(table: string, numbers: string): string {
  return `array(select a.attname::text from unnest(${numbers}) with ordinality k(number, place)
    join pg_attribute a on a.attrelid = ${table} and a.attnum = k.number order by k.place)`;
}

export function foreignKeysIn(tables: string): string {
  return `
  select c.conrelid::int8 as "tableId", c.conname as name, c.confrelid::int8 as "targetId",
    ${namesOf('c.conrelid', 'c.conkey')} as columns, ${namesOf('c.confrelid', 'c.confkey')} as references,
    coalesce((to_jsonb(c) ->> 'conperiod')::boolean, false) as "hasPeriod",
    coalesce((to_jsonb(c) ->> 'conenforced')::boolean, true) as "isEnforced", c.condeferred as "isDeferred",
    c.confmatchtype = 'f' as "matchesFull"
  from pg_constraint c where c.contype = 'f' and c.conrelid = any(${tables})
  order by c.conkey, c.conname`;
}

export function checksIn(tables: string): string {
  return `
  select c.conrelid::int8 as "tableId", c.conname as name, ${namesOf('c.conrelid', 'c.conkey')} as columns,
    case when c.convalidated then pg_get_expr(c.conbin, c.conrelid) end as condition
  from pg_constraint c where c.contype = 'c' and c.conrelid = any(${tables})`;
}

/** The rows of a table or view are stored in its partitions, its heirs or the tables behind it. */
export function constraintsIn(tables: string): string {
  return `
  with recursive parts(root, id) as (
    select oid, oid from pg_class where oid = any(${tables})
    union select root, inner_id from parts, lateral (
      select inhrelid from pg_inherits where inhparent = parts.id
      union all select refobjid from pg_rewrite r join pg_depend on (classid, objid) = ('pg_rewrite'::regclass, r.oid)
        where ev_class = parts.id and refclassid = 'pg_class'::regclass) as inside(inner_id)),
  types(root, id) as (
    select root, atttypid from parts join pg_attribute on attrelid = parts.id and attnum > 0
    union select root, case typbasetype when 0 then typelem else typbasetype end
      from types join pg_type on oid = types.id where typbasetype <> 0 or typelem <> 0),
  found(root, name, holder, parent, column_name, routine) as (
    select root, c.conname, c.conrelid, p.conname,
      (select attname from pg_attribute where c.contype = 'n' and (attrelid, attnum) = (c.conrelid, c.conkey[1])),
      (select min(proname::text) from pg_trigger t join pg_proc on pg_proc.oid = tgfoid
        where c.contype = 't' and t.tgconstraint = c.oid)
    from pg_constraint c cross join lateral (values (c.conrelid), (c.confrelid)) as ends(id) join parts using (id)
      left join pg_constraint p on p.oid = c.conparentid
    where c.contype not in ('p', 'u', 'x')
    union select root, i.relname, indrelid, p.relname, null, null
    from parts join pg_index on indrelid = parts.id join pg_class i on i.oid = indexrelid
      left join pg_inherits on inhrelid = indexrelid left join pg_class p on p.oid = inhparent
    union select root, conname, null, null, null, null from types join pg_constraint on contypid = types.id)
  select root::int8 as "tableId", name, relname as "table", parent, column_name as "column", routine
  from found left join pg_class on pg_class.oid = holder order by name, relname`;
}
