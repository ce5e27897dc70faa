import { columnOf, displayName } from '../../catalog/catalog.js';
import type { Catalog, Column, Table } from '../../catalog/catalog.js';
import { alternatives, quoted } from '../../request/suggest.js';
import type { At, Problems } from '../file/problems.js';

/** Finds the configuration's names in one database's catalog, and reports those that are not there. */
export class Lookup {
  constructor(
    readonly catalog: Catalog,
    readonly problems: Problems,
  ) {}

  table(at: At, name: string): Table | undefined {
    const table = this.catalog.find(name);
    const problem = table ? this.obstacleTo(table) : this.unknownTable(name);
    if (problem === undefined) return table;
    this.problems.add(at, problem);
    return undefined;
  }

  column(at: At, table: Table, name: string): Column | undefined {
    const column = columnOf(table, name);
    if (column?.readable) return column;
    const names = table.columns.map((candidate) => candidate.name);
    this.problems.add(
      at,
      column
        ? `The role "${this.catalog.role}" may not read the column ${quoted(name)}. Grant it SELECT, or leave it out.`
        : `${quoted(displayName(table))} has no column ${quoted(name)}. ${alternatives(name, names)}`,
    );
    return undefined;
  }

  columns(at: At, table: Table, names: string | readonly string[]): Column[] | undefined {
    const found = [names].flat().map((name, index) => this.column([...at, index], table, name));
    return found.every((column) => column !== undefined) ? found : undefined;
  }

  private unknownTable(name: string): string {
    const { tables } = this.catalog;
    const elsewhere = tables.find((table) => table.name === name);
    const names = tables.filter((table) => table.partitionOf === null).map(displayName);
    const help = elsewhere ? `Did you mean "${displayName(elsewhere)}"?` : alternatives(name, names);
    return `The database has no table or view ${quoted(name)}. ${help}`;
  }

  private obstacleTo(table: Table): string | undefined {
    const name = quoted(displayName(table));
    if (!table.readable) return `The role "${this.catalog.role}" may not read ${name}. Grant it USAGE and SELECT.`;
    return table.populated ? undefined : `${name} has never been filled. Run REFRESH MATERIALIZED VIEW on it.`;
  }
}
