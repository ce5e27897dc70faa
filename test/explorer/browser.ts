import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe } from '@jest/globals';
import { chromium } from 'playwright-core';

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

const isSkipped = !executablePath && process.env.CI !== 'true';
if (isSkipped) process.stderr.write('\nSKIPPED: browser tests, because there is no chromium on PATH.\n');

export const describeInBrowser = isSkipped ? describe.skip : describe;

export function launchBrowser() {
  if (!executablePath) throw new Error('CI must run the browser tests, and there is no chromium on PATH.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
