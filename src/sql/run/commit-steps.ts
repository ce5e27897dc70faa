const SAVEPOINT_COMMAND =
  /^\s*(savepoint|release|rollback(?:\s+(?:work|transaction))?\s+to)\s+(?:savepoint\s+)?(?:"((?:[^"]|"")+)"|([\w$]+))/i;

interface Savepoint {
  readonly name: string;
  /** How many steps of each kind there were when it was set. */
  readonly before: number;
  readonly after: number;
}

/** The steps that wait for the commit of one transaction. A rollback to a savepoint drops those added since. */
export class CommitSteps {
  private readonly before: (() => Promise<void>)[] = [];
  private readonly after: (() => void)[] = [];
  private readonly savepoints: Savepoint[] = [];

  addBefore(step: () => Promise<void>): void {
    this.before.push(step);
  }

  addAfter(step: () => void): void {
    this.after.push(step);
  }

  /** Takes note of a statement of the transaction, in case it concerns a savepoint. */
  follow(sql: string): void {
    const [, command, quoted, bare = ''] = SAVEPOINT_COMMAND.exec(sql) ?? [];
    if (!command) return;
    const { before, after, savepoints } = this;
    const name = quoted ?? bare.toLowerCase();
    // One that is not found was set before the first step.
    const index = savepoints.findLastIndex((each) => each.name === name);
    if (/^savepoint/i.test(command)) savepoints.push({ name, before: before.length, after: after.length });
    else if (/^release/i.test(command)) savepoints.length = Math.max(index, 0);
    else {
      before.length = savepoints[index]?.before ?? 0;
      after.length = savepoints[index]?.after ?? 0;
      savepoints.length = index + 1;
    }
  }

  /** A step may add others, which run too. */
  async runBefore(): Promise<void> {
    for (const step of this.before) await step();
  }

  /** The write is stored by now, so a step's failure must not look like the write's. */
  runAfter(): void {
    for (const step of this.after.splice(0)) {
      try {
        step();
      } catch (error) {
        process.emitWarning(new Error('A step after a commit failed.', { cause: error }));
      }
    }
  }
}
