import { StartupError } from '../config/startup-error.js';
import { forgetStatements } from '../sql/build/statement.js';
import { describeError } from '../trace/describe-error.js';
import type { Application } from './application.js';
import { closeDatabases, retire } from './generation.js';
import type { Generation } from './generation.js';
import type { ServerLogger } from './logger.js';

export type ReloadCause = 'signal' | 'watch' | 'drift';

export interface ReloaderParts {
  load: (() => Promise<Application>) | undefined;
  prepare(application: Application, previous: Generation): Promise<Generation>;
  onReplaced(): void;
  /** Among several workers: has each of them, this one too, run `reloadHere`. */
  reloadAll?: (cause: ReloadCause) => Promise<boolean>;
  logger: ServerLogger;
}

/** Holds the generation that new requests get, and replaces it, one reload at a time. */
export class Reloader {
  /** Why the last reload failed, if it did. */
  failure: unknown;
  /** The last reload that was asked for, until it ends. */
  pending: Promise<boolean> | undefined;
  private waiting: Promise<boolean> | undefined;
  private readonly retiring = new Set<Promise<void>>();
  private isClosed = false;

  constructor(
    public current: Generation,
    private readonly parts: ReloaderParts,
  ) {}

  /** Resolves to whether the new schema is served. One under way may have read too early, so another follows it. */
  reload(cause: ReloadCause): Promise<boolean> {
    if (this.waiting) return this.waiting;
    const reload = Promise.resolve(this.pending).then(async () => {
      this.waiting = undefined;
      const isReplaced = await (this.parts.reloadAll?.(cause) ?? this.replace(cause));
      if (this.pending === reload) this.pending = undefined;
      return isReplaced;
    });
    return (this.pending = this.waiting = reload);
  }

  /** This worker's part in a reload of all. Their primary asks for one at a time. */
  reloadHere(cause: ReloadCause): Promise<boolean> {
    const reload = this.replace(cause).finally(() => {
      if (this.pending === reload) this.pending = undefined;
    });
    this.pending ??= reload;
    return reload;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.retiring, retire(this.current)]);
  }

  private async replace(cause: ReloadCause): Promise<boolean> {
    const { load, logger } = this.parts;
    if (!load) return false;
    let application: Application | undefined;
    let next: Generation;
    try {
      application = await load();
      next = await this.parts.prepare(application, this.current);
    } catch (error) {
      if (application) await closeDatabases(application);
      this.failure = error;
      const why =
        error instanceof StartupError ? { problems: error.message.split('\n') } : { error: describeError(error) };
      logger.error({ cause, ...why }, 'could not reload: the schema from before is still served');
      return false;
    }
    if (this.isClosed) {
      await retire(next);
      return false;
    }
    const retiring = retire(this.current).then(() => {
      forgetStatements();
      this.retiring.delete(retiring);
    });
    this.retiring.add(retiring);
    this.current = next;
    this.failure = undefined;
    this.parts.onReplaced();
    logger.info?.({ cause }, 'reloaded');
    return true;
  }
}
