import type { Grouping } from '../../plan/plan-summary.js';
import { postgresZone } from '../../values/time-zone.js';

/** A date has no zone, so only its first hour needs one. */
export function needsZone({ path, bucket }: Grouping): boolean {
  return bucket !== undefined && (bucket.unit === 'HOUR' || path.column.columnType.fieldType !== 'DATE');
}

/** The start of the bucket that `sql` falls in. `zone` is SQL for the request's time zone. */
export function bucketSql(sql: string, { path: { column }, bucket }: Grouping, zone: string): string {
  if (!bucket) return sql;
  const { name } = column.columnType;
  const unit = bucket.unit.toLowerCase();
  const storedZone = name === 'date' ? zone : `'${postgresZone(column.entity.timeZone)}'`;
  const instant = name === 'timestamptz' ? sql : `(${sql}::timestamp at time zone ${storedZone})`;
  // An hour that the clocks repeat is two buckets, so it is cut from the instant.
  if (unit === 'hour') return `date_trunc('hour', ${instant}, ${zone})`;
  return `date_trunc('${unit}', ${name === 'date' ? `${sql}::timestamp` : `${instant} at time zone ${zone}`})::date`;
}
