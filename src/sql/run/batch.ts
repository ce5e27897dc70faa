import pg from 'pg';
import type { ClientBase, QueryArrayResult } from 'pg';
import type { Command, Row } from './session.js';

/** What `pg` has and its typings leave out. */
interface Wire {
  parse(message: { text: string }): void;
  bind(message: { values?: unknown[] }): void;
  execute(): void;
}

interface QueryInternals {
  prepare(wire: Wire): void;
  handleDataRow(message: { fields: Row }): void;
  handleCommandComplete(message: unknown, wire: Wire): void;
}

type Callback = (error: Error | null | undefined, result: QueryArrayResult) => void;

const Query = pg.Query as unknown as new (config: object, callback: Callback) => QueryInternals & pg.Submittable;

/** PostgreSQL handles the messages in order, so the statement is parsed and planned after its preludes have run. */
class Batch extends Query {
  /** The rows of each prelude, as text. */
  readonly preludeRows: Row[][];
  private completed = 0;

  constructor(
    private readonly preludes: readonly Command[],
    config: object,
    callback: Callback,
  ) {
    super(config, callback);
    this.preludeRows = preludes.map(() => []);
  }

  override prepare(wire: Wire): void {
    for (const { sql, values } of this.preludes) {
      wire.parse({ text: sql });
      wire.bind({ values });
      wire.execute();
    }
    super.prepare(wire);
  }

  override handleDataRow(message: { fields: Row }): void {
    const rows = this.preludeRows[this.completed];
    if (rows) rows.push(message.fields);
    else super.handleDataRow(message);
  }

  override handleCommandComplete(message: unknown, wire: Wire): void {
    if (this.completed++ >= this.preludes.length) super.handleCommandComplete(message, wire);
  }
}

/**
 * Sends preludes, whose values must be text, and a statement in one round trip, and gives the rows of each. They share
 * one Sync, and so one transaction, even through a pooler. The first to fail stops the rest.
 *
 * `pg` takes a prelude's parsing for that of `name`, so do not use a name again on a client where it failed.
 */
export function sendBatch(
  client: ClientBase,
  preludes: readonly Command[],
  { sql, values }: Command,
  name?: string,
): Promise<Row[][]> {
  return new Promise((resolve, reject) => {
    const config = { name, text: sql, values, rowMode: 'array', queryMode: 'extended' };
    const batch: Batch = new Batch(preludes, config, (error, result) => {
      if (error) reject(error);
      else resolve([...batch.preludeRows, result.rows]);
    });
    client.query(batch);
  });
}
