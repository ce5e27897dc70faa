import { fromQueryBuilder } from '../../../src/client/adapters/index.js';
import { fromQueryString, requestBuilder } from '../../../src/client/index.js';
import type { Lists } from '../../generated/lists.js';
import type { ApprovalProcessesQueryVariables } from '../../generated/operations.js';

// Whatever makes a request, it goes into a generated operation's variables without a cast.

const { where, some, request } = requestBuilder<Lists['roomPage']>();

export const variables: ApprovalProcessesQueryVariables[] = [
  { request: request({ where: [where('rent', 'LE', 2000), some('labels')] }) },
  { request: fromQueryString('page=2') },
  { request: fromQueryBuilder({ combinator: 'and', rules: [] }) },
];
