import { quoteName } from './quote-name.js';

// What PostgreSQL says of its own tables. Every part of querygate learns it from here.

/** A domain is described as its base type. */
export interface SqlType {
  /** As PostgreSQL writes it, without a length. */
  name: string;
  kind: 'array' | 'enum' | 'composite' | 'other';
  isDomain: boolean;
  /** The labels of a native enum, in order. */
  labels?: readonly string[];
  item?: SqlType;
  /** For a range or multirange: the name of the type of its ends, unless a domain's checks could refuse a sought one. */
  range?: { end: string; isMultirange: boolean };
  /** The type of a range's or multirange's ends. */
  end?: SqlType;
  /** An array's name in a cast, with the domain and the schema of its items. */
  sql?: string;
  /** The types of a composite's attributes, in order. */
  attributes?: readonly SqlType[];
  /** Where an extension keeps its comparisons. Without that schema on the search path, `=` finds others or none. */
  operators?: {
    schema: string;
    isUsable: boolean;
    /** Its spellings of `<`, `<=`, `=`, `>=` and `>`, if it has an order. */
    symbols: readonly string[] | null;
  };
  /** Its text has a `timestamptz` in it, which is printed in the session's time zone. */
  holdsInstants: boolean;
}

export interface Collation {
  id: number;
  sql: string;
  /** Naming it takes USAGE on its schema. */
  isUsable: boolean;
  isDefault: boolean;
  /** If not, it takes some different strings as equal. */
  isDeterministic: boolean;
  /** It compares bytes, as "C" does. */
  isBytewise: boolean;
}

export interface Column {
  name: string;
  /** The name as PostgreSQL prints it in expressions. */
  printed: string;
  type: SqlType;
  /** The length or precision, as PostgreSQL encodes it; -1 for none. */
  modifier: number;
  collation: Collation | undefined;
  /** Whether a stored row may hold NULL. One may in spite of `refusesNull`, if that was never validated. */
  nullable: boolean;
  refusesNull: boolean;
  /** Its default, as SQL. An identity column has one too. */
  default: string | null;
  /** PostgreSQL computes it, and refuses a value. */
  isGenerated: boolean;
  /** In a view that PostgreSQL writes by itself: it is an expression, or its table generates it. */
  isViewExpression: boolean;
  /** Whether the role may draw from the sequence that its default uses, if it uses one. */
  mayUseDefault: boolean;
  readable: boolean;
  insertable: boolean;
  updatable: boolean;
  comment: string | null;
}

export interface IndexKey {
  /** Null for an expression. */
  column: string | null;
  printed: string;
  collationId: number;
  descending: boolean;
  nullsFirst: boolean;
  /** Those of its operator class. */
  operators: readonly string[];
  hasDefaultOperators: boolean;
}

export interface Index {
  name: string;
  method: string;
  valid: boolean;
  unique: boolean;
  primary: boolean;
  deferrable: boolean;
  /** NULLS NOT DISTINCT: two NULLs count as the same value. */
  hasEqualNulls: boolean;
  /** The condition of a partial index. */
  predicate: string | null;
  keys: readonly IndexKey[];
}

export interface ForeignKey {
  name: string;
  columns: readonly string[];
  targetId: number;
  references: readonly string[];
  /** Its last columns are ranges that overlap, and need not be equal. */
  hasPeriod: boolean;
  /** False for NOT ENFORCED, which PostgreSQL never tests. */
  isEnforced: boolean;
  /** INITIALLY DEFERRED: it is tested at the commit. */
  isDeferred: boolean;
  /** MATCH FULL: its columns are all NULL, or none is. */
  matchesFull: boolean;
}

export interface Check {
  name: string;
  /** As SQL. Null if it was never validated, so that stored rows may break it. */
  condition: string | null;
  columns: readonly string[];
}

/** A constraint or an index that can refuse a write of a table. A foreign key counts at both of its ends. */
export interface Constraint {
  name: string;
  /** The table that PostgreSQL's error names. Null for a domain's. */
  table: string | null;
  /** For a partition's copy: the name of the original. */
  parent: string | null;
  /** That of a NOT NULL constraint. */
  column: string | null;
  /** The function of a constraint trigger. */
  routine: string | null;
}

export type Command = 'INSERT' | 'UPDATE' | 'DELETE';

/** What a table or view does with each command, whatever the grants. */
export interface Commands {
  /** Those that PostgreSQL can run on it. */
  taken: readonly Command[];
  /** Those that a trigger or a rule sees first, and may change, skip or turn into another. */
  intercepted: readonly Command[];
  /** Those that an INSTEAD OF trigger or an INSTEAD rule carries out. */
  replaced: readonly Command[];
  /** Those that have an INSTEAD rule and no rule with RETURNING, so that PostgreSQL can return no row. */
  withoutReturning: readonly Command[];
  /** Those that a publication sends on, and that fail because the table has no replica identity. */
  withoutIdentity: readonly Command[];
  /** A statement trigger or a constraint trigger sees the table as a whole update has left it. */
  testsWholeUpdates: boolean;
}

export interface Table {
  id: number;
  schema: string;
  name: string;
  kind: 'table' | 'view' | 'materialized view' | 'foreign table';
  /** Whether the search path finds it by its bare name. */
  visible: boolean;
  readable: boolean;
  /** Grants on single columns leave out `tableoid` and `ctid`, unless they name them. */
  systemColumnsReadable: boolean;
  deletable: boolean;
  /** The role may read the whole table, and so also `xmin`. */
  isWhollyReadable: boolean;
  commands: Commands;
  /** Why PostgreSQL cannot lock the rows of a view. Only the commands ask it, at start-up. */
  lockFault?: string;
  populated: boolean;
  /** As of the last ANALYZE before the catalog was read. Null where its rows are stored elsewhere, as a view's are. */
  estimatedRows: number | null;
  isPartitioned: boolean;
  /** The columns that choose a row's partition. For a table that was asked for and `isRemote`, at every level. */
  partitionColumns: readonly string[];
  /** It is a foreign table or, if it was asked for, has one among its partitions or heirs. */
  isRemote: boolean;
  /** The partitioned table that it is a part of. */
  partitionOf: number | null;
  /** Its partitions, or the tables that inherit from it. Reading it reads them too. */
  childIds: readonly number[];
  /** `bypassed`: it has row-level security, which does not hold for the current role. */
  rowSecurity: 'off' | 'on' | 'bypassed';
  /** A view that reads its tables with the caller's rights and policies, not its owner's. */
  isSecurityInvoker: boolean;
  comment: string | null;
  columns: Column[];
  indexes: Index[];
  foreignKeys: ForeignKey[];
  checks: Check[];
  constraints: Constraint[];
}

export interface Catalog {
  /** The same through every connection to this database. */
  id: string;
  name: string;
  role: string;
  /** Such as 180001. */
  version: number;
  searchPath: readonly string[];
  /** The schema of each installed extension. */
  extensions: ReadonlyMap<string, string>;
  /** The text search configurations, by each name that finds them. */
  languages: ReadonlySet<string>;
  /** Every nondeterministic one, and those that the wanted columns and indexes use. */
  collations: ReadonlyMap<number, Collation>;
  /** Every table and view. Only those that were asked for have their columns, indexes and constraints. */
  tables: readonly Table[];
  find(spelling: string): Table | undefined;
  typeOf: (id: number) => SqlType;
  typeNamed: (name: string) => SqlType | undefined;
}

/** A table or a function. */
type Named = Pick<Table, 'schema' | 'name' | 'visible'>;

export function sqlName({ schema, name }: Named): string {
  return `${quoteName(schema)}.${quoteName(name)}`;
}

/** The ways in which a configuration can name a table, the plainest first. */
export function spellings(table: Named): string[] {
  const { schema, name, visible } = table;
  const qualified = [`${schema}.${name}`, `${schema}.${quoteName(name)}`, sqlName(table)];
  return visible ? [name, ...qualified, quoteName(name)] : qualified;
}

export function displayName(table: Named): string {
  return table.visible ? table.name : `${table.schema}.${table.name}`;
}

export function columnOf(table: Table | undefined, name: string): Column | undefined {
  return table?.columns.find((column) => column.name === name);
}

/** A trigger or a rule sees each new row first, and may fill its columns. */
export function fillsByTrigger({ commands }: Table): boolean {
  return commands.intercepted.includes('INSERT');
}

/** Its default is the next number of a sequence. */
export function isCounter(column: Column | undefined): boolean {
  return /^identity$|\bnextval\(/.test(column?.default ?? '');
}

/** The columns that an expression names, as PostgreSQL prints it. */
export function columnsNamedIn({ columns }: Table, expression: string): Column[] {
  const words: readonly string[] = expression.match(/'(?:[^']|'')*'|"(?:[^"]|"")+"|(?:::)?[\w$]+\(?/g) ?? [];
  return columns.filter(({ printed }) => words.includes(printed));
}

/** Its keys and foreign keys do not cover the rows of tables that inherit from it, so a key may repeat. */
export function hasHeirs(table: Table | undefined): boolean {
  return table !== undefined && !table.isPartitioned && table.childIds.length > 0;
}

/** A unique index takes any number of NULLs. */
export function mayRepeatNull({ kind }: Table, key: readonly { nullable: boolean }[]): boolean {
  return kind !== 'view' && kind !== 'foreign table' && key.some(({ nullable }) => nullable);
}

/** The table, and its partitions or heirs at any depth. */
export function familyOf(table: Table, tables: readonly Table[]): Table[] {
  const family = new Set([table]);
  for (const { childIds } of family) {
    if (childIds.length > 0) for (const other of tables) if (childIds.includes(other.id)) family.add(other);
  }
  return family.size > 1 ? tables.filter((each) => family.has(each)) : [table];
}

/** The valid indexes that hold every row. */
export function fullIndexes(table: Table): Index[] {
  return table.indexes.filter(({ valid, predicate }) => valid && predicate === null);
}

/** The columns that an index keeps in their ordinary order. */
export function sortedColumns(table: Table): string[] {
  return fullIndexes(table).flatMap(({ method, keys: [first] }) => {
    const column = columnOf(table, first?.column ?? '');
    const isOrdinary =
      method === 'btree' && first?.hasDefaultOperators && first.collationId === (column?.collation?.id ?? 0);
    return column && isOrdinary ? [column.name] : [];
  });
}

export function uniqueKeys(table: Table): string[][] {
  return fullIndexes(table)
    .filter(({ unique, keys }) => unique && keys.every(({ column }) => column !== null))
    .sort((a, b) => Number(b.primary) - Number(a.primary) || a.keys.length - b.keys.length)
    .map(({ keys }) => keys.map(({ column }) => column ?? ''));
}

/** Whether a unique index is on these columns, or on some of them. */
export function isUniqueOn(table: Table, columns: readonly string[]): boolean {
  return uniqueKeys(table).some((key) => key.every((name) => columns.includes(name)));
}

/** Whether an index keeps these columns unique in the table but not in one of its heirs, which inherit none. */
export function hasUnkeyedHeir(table: Table, key: readonly string[], tables: readonly Table[]): boolean {
  // A foreign table can have no index, so its key is trusted.
  const lacksKey = (each: Table): boolean => each.kind !== 'foreign table' && !isUniqueOn(each, key);
  return hasHeirs(table) && isUniqueOn(table, key) && familyOf(table, tables).some(lacksKey);
}

export function foreignKeyOf(
  table: Table | undefined,
  columns: readonly string[],
  target: Table | undefined,
): ForeignKey | undefined {
  return table?.foreignKeys.find((key) => key.targetId === target?.id && sameNames(key.columns, columns));
}

/** The primary key, or else a unique index on columns without NULLs, which a materialized view cannot declare. */
export function naturalKey(table: Table): string[] | undefined {
  const isRequired = (name: string): boolean => columnOf(table, name)?.refusesNull ?? false;
  return uniqueKeys(table).find((key) => table.kind === 'materialized view' || key.every(isRequired));
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name) => b.includes(name));
}
