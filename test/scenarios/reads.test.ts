import { describe } from '@jest/globals';
import { describeScenario, readScenarios } from '../support/scenarios.js';
import { fromFile } from './from-file.js';
import { booksInLibrary, itemsInLibrary } from './reads-library.js';

const [items, books] = readScenarios('reads');

describe('through the configuration file', () => {
  for (const scenario of [items, books, ...readScenarios('more-reads')]) describeScenario(scenario, fromFile);
});

describe('through the library', () => {
  describeScenario(items, itemsInLibrary);
  describeScenario(books, booksInLibrary);
});
