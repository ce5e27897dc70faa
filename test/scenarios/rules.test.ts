import { describeScenario, readScenarios } from '../support/scenarios.js';
import { fromFile } from './from-file.js';

for (const scenario of readScenarios('rules')) describeScenario(scenario, fromFile);
