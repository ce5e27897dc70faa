import type { Column, Table } from '../../catalog/catalog.js';
import type { FieldModel } from '../model/model.js';

const ROW_USES = /\$row\b(?:\s*\.\s*(?:"((?:[^"]|"")+)"|([\p{L}_][\p{L}\d_$]*)))?/gu;

/** The columns of its own table that a field shows, or is made from. A whole `$row` has them all. */
export function columnsShown({ column, jsonColumn, config }: FieldModel, { columns }: Table): Column[] {
  const own = column ?? jsonColumn;
  if (own) return [own];
  return [...(config.formula ?? '').matchAll(ROW_USES)].flatMap(([, quoted, bare]) => {
    const name = quoted?.replaceAll('""', '"') ?? bare?.toLowerCase();
    return columns.filter((each) => name === undefined || each.name === name);
  });
}
