import { describeScenario, readScenarios } from '../support/scenarios.js';
import { fromFile } from './from-file.js';

for (const name of ['tables', 'ways-to-a-row', 'database-decides']) {
  for (const scenario of readScenarios(name)) describeScenario(scenario, fromFile);
}
