import { setTimeout as delay } from 'node:timers/promises';

/** Polls until `check` gives something truthy. The deadline only stops a hang; it measures nothing. */
export async function until(check) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await delay(20)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`This never came true: ${check}`);
}
