import { relative } from 'node:path';
import Sequencer from '@jest/test-sequencer';

// Without timings, as on a fresh clone, jest starts with the largest files. These are slow whatever their size, and one
// that starts last leaves the other worker idle.
const SLOW_FIRST = [
  'package/',
  'explorer/explorer',
  'explorer/records',
  'production/',
  'property/',
  'differential/',
  'policies/',
  'library/large',
  'library/rule-plans',
  'run/idle-transactions',
  'embedded/',
  'fuzz/',
  'advise/command',
  'tooling/',
  'scenarios/',
  'types/',
  'client/types',
  'client/screens',
  'client/provider',
  'back-office/encrypt-duplicates',
  'codegen/generated',
];

function rankOf({ path, context }) {
  const name = relative(context.config.rootDir, path).replaceAll('\\', '/');
  const rank = SLOW_FIRST.findIndex((start) => name.startsWith(`test/${start}`));
  return rank < 0 ? SLOW_FIRST.length : rank;
}

export default class SlowFirst extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).sort((one, other) => rankOf(one) - rankOf(other));
  }
}
