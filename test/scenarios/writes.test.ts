import { describe } from '@jest/globals';
import { describeScenario, readScenarios } from '../support/scenarios.js';
import { fromFile } from './from-file.js';
import { shopInLibrary } from './shop-library.js';

const [shop] = readScenarios('writes');

describe('through the configuration file', () => describeScenario(shop, fromFile));
describe('through the library', () => describeScenario(shop, shopInLibrary));
