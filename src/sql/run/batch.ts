import pg from 'pg';
import type { ClientBase } from 'pg';
import type { Command, Row } from './session.js';

/** What `pg` has and its typings leave out. */
interface Wire {
  readonly stream: { cork?(): void; uncork?(): void };
  close(message: { type: 'S'; name: string }): void;
  parse(message: { text: string; name?: string }): void;
  bind(message: { statement?: string; values?: unknown[] }): void;
  describe(message: { type: 'P' }): void;
  execute(): void;
  sync(): void;
}

type TypeId = Parameters<ClientBase['getTypeParser']>[0];
type Parser = (text: string) => unknown;

/** What a connection's session is known to hold. */
export interface Backend {
  /** No pooler stands between, so that every statement reaches the same session. Undefined until that is known. */
  isDirect?: boolean;
  /** The statements that it has prepared, with the parsers of their columns if those were asked for. */
  readonly prepared: Map<string, readonly Parser[] | undefined>;
  /** Every name that it was sent. One whose statement failed or was forgotten takes its memory all the same. */
  readonly held: Set<string>;
}

const { prepareValue } = (pg as unknown as { utils: { prepareValue: (value: unknown) => unknown } }).utils;
const backends = new WeakMap<ClientBase, Backend>();

export function backendOf(client: ClientBase): Backend {
  let backend = backends.get(client);
  if (!backend) backends.set(client, (backend = { prepared: new Map(), held: new Set() }));
  return backend;
}

/** A pooler makes up the process id that it gives to a client. */
export function learnBackend(client: ClientBase, processId: unknown): boolean {
  return (backendOf(client).isDirect = Number(processId) === (client as unknown as { processID: number }).processID);
}

// A client in pipeline mode takes nothing but a Query.
const Query = pg.Query as unknown as new (text: string) => { text: string; values?: unknown[] };

/** PostgreSQL handles the messages in order, so a statement is parsed and planned after those before it have run. */
class Batch extends Query {
  private readonly results: Row[][];
  private readonly last: Command;
  private parsers: readonly Parser[] | undefined;
  private completed = 0;
  private failure: Error | undefined;

  constructor(
    private readonly client: ClientBase,
    private readonly commands: readonly Command[],
    /** `pg` replaces it, if the application has set a `query_timeout`. */
    public callback: (error: Error | undefined, results?: Row[][]) => void,
  ) {
    const last = commands.at(-1) ?? { sql: '' };
    super(last.sql);
    this.last = last;
    this.values = last.values;
    this.results = commands.map(() => []);
  }

  submit(wire: Wire): Error | undefined {
    let bound;
    try {
      bound = this.commands.map(({ values }) => values?.map((value) => prepareValue(value)));
    } catch (error) {
      return error as Error;
    }
    const { prepared, held, isDirect } = backendOf(this.client);
    // PostgreSQL refuses a prepared statement whose columns have changed. A pooler may prepare it anew instead.
    if (isDirect && this.last.name !== undefined) this.parsers = prepared.get(this.last.name);
    wire.stream.cork?.();
    this.commands.forEach(({ sql, name }, index) => {
      if (name === undefined || !prepared.has(name)) {
        if (name !== undefined) held.add(name);
        // It may have been forgotten, or left behind by a batch that failed.
        if (name !== undefined && isDirect) wire.close({ type: 'S', name });
        wire.parse({ text: sql, name });
      }
      wire.bind({ statement: name, values: bound[index] });
      if (index === this.commands.length - 1 && !this.parsers) wire.describe({ type: 'P' });
      wire.execute();
    });
    wire.sync();
    wire.stream.uncork?.();
    return undefined;
  }

  handleRowDescription({ fields }: { fields: { dataTypeID: TypeId }[] }): void {
    this.parsers = fields.map(({ dataTypeID }) => this.client.getTypeParser(dataTypeID, 'text') as Parser);
  }

  handleDataRow({ fields }: { fields: unknown[] }): void {
    const parsers = this.completed === this.commands.length - 1 ? this.parsers : undefined;
    try {
      for (let index = 0; parsers && index < fields.length; index++) {
        const text = fields[index];
        if (text !== null) fields[index] = parsers[index]?.(text as string);
      }
    } catch (error) {
      this.failure ??= error as Error;
    }
    this.results[this.completed]?.push(fields);
  }

  handleCommandComplete(): void {
    const { name } = this.commands[this.completed++] ?? {};
    if (name === undefined) return;
    const { prepared } = backendOf(this.client);
    if (this.completed === this.commands.length) prepared.set(name, this.parsers ?? []);
    else if (!prepared.has(name)) prepared.set(name, undefined);
  }

  handleError(error: Error): void {
    this.callback(error);
  }

  handleReadyForQuery(): void {
    this.callback(this.failure, this.results);
  }
}

/**
 * Sends commands in one round trip, and gives the rows of each: as text, but for those of the last. They share one
 * Sync, and so one transaction, even through a pooler. The first to fail stops the rest.
 */
export function sendBatch(client: ClientBase, commands: readonly Command[]): Promise<Row[][]> {
  return new Promise((resolve, reject) => {
    const batch = new Batch(client, commands, (error, results = []) => (error ? reject(error) : resolve(results)));
    client.query(batch as unknown as pg.Submittable);
  });
}
