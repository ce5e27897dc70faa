import { createSlot } from '../request/slot.js';

/** The logs and counts of an operation's internal errors, kept until its server knows that it will not run it again. */
export class HeldReports {
  private waiting: (() => void)[] | undefined = [];

  add(report: () => void): void {
    // A list may still fail after its operation has replied.
    if (this.waiting) this.waiting.push(report);
    else report();
  }

  release(): void {
    const reports = this.waiting ?? [];
    this.waiting = undefined;
    for (const report of reports) report();
  }
}

/** On the operation's context. Without it, nothing is held. */
export const heldReports = createSlot<HeldReports>('held reports');
