import { AsyncLocalStorage } from 'node:async_hooks';

/** A stretch of a transaction that one piece of work has to itself. Work started inside it takes turns within it. */
export class Turn {
  readonly root: Turn;
  readonly depth: number;
  private isOver = false;
  private last: Promise<void> = Promise.resolve();

  constructor(
    private readonly parent?: Turn,
    private readonly letNextIn?: () => void,
  ) {
    this.root = parent?.root ?? this;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** This turn, or the nearest round it that is not over. */
  get current(): Turn {
    return this.isOver && this.parent ? this.parent.current : this;
  }

  /** Waits for those that were taken within this one before. */
  take(): Promise<Turn> {
    const before = this.last;
    return new Promise((resolve) => {
      this.last = new Promise((letNextIn) => void before.then(() => resolve(new Turn(this, letNextIn))));
    });
  }

  /** Waits for work inside that nobody awaited. */
  async settled(): Promise<void> {
    for (let last; last !== this.last;) await (last = this.last);
  }

  end(): void {
    this.isOver = true;
    void this.last.then(this.letNextIn);
  }
}

const running = new AsyncLocalStorage<readonly Turn[]>();

export function during<T>(turn: Turn, work: () => T): T {
  return running.run([...(running.getStore() ?? []), turn], work);
}

/** Where new work belongs: within the work that started it, since waiting for that to end would be a deadlock. */
function innermost(known: Turn): Turn {
  return (running.getStore() ?? [])
    .filter(({ root }) => root === known.root)
    .reduce((deepest, { current }) => (current.depth > deepest.depth ? current : deepest), known.current);
}

/** It waits for other work's savepoints to end, so that `work` neither sees half of a write nor fails with one. */
export async function inTurn<T>(within: Turn, work: (turn: Turn) => Promise<T>): Promise<T> {
  const turn = await innermost(within).take();
  try {
    return await during(turn, () => work(turn));
  } finally {
    turn.end();
  }
}
