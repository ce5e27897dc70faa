import { setTimeout as pause } from 'node:timers/promises';
import { expect } from '@jest/globals';

const PATIENCE_MS = 20_000;

/** Waits for what `look` finds to equal `expected`, and fails with what it last found. */
export async function eventually(look: () => unknown, expected: unknown) {
  for (const deadline = performance.now() + PATIENCE_MS; ; await pause(25)) {
    const found = await look();
    try {
      return expect(found).toEqual(expected);
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}
