import { Ctx, Resolver } from 'type-graphql';
import { ListQuery, defineList } from '../../index.js';
import type { CheckedQuery, Page } from '../../index.js';
import { DemoResolver } from '../context.js';
import type { DemoContext } from '../context.js';
import { ApprovalInstance, ApprovalProcess } from './entities.js';

const processes = defineList(ApprovalProcess, {
  filters: { processName: ['EQ', 'LIKE'], isActive: ['EQ'] },
  orders: ['processName', 'createdTime', 'updatedTime', 'isActive'],
  keyword: ['processName'],
  facets: ['isActive'],
});

const instances = defineList(ApprovalInstance, {
  filters: {
    title: 'all',
    processId: ['EQ', 'NE', 'IN', 'NOT_IN'],
    processName: { path: 'process.processName', ops: ['EQ', 'IN'] },
    status: ['EQ', 'NE', 'IN', 'NOT_IN'],
    applicantId: ['EQ', 'NE', 'IN', 'NOT_IN'],
    amount: 'all',
    createdTime: 'all',
  },
  orders: ['id', 'processId', 'status', 'applicantId', 'amount', 'createdTime'],
  defaultOrder: [{ column: 'createdTime', direction: 'DESC' }],
  keyword: ['title', 'process.processName'],
  facets: ['status', { name: 'processName', path: 'process.processName' }, 'createdTime'],
  metrics: { amount: ['SUM', 'AVG', 'MIN', 'MAX'], applicantId: ['COUNT_DISTINCT'] },
});

@Resolver()
export class ApprovalLists extends DemoResolver {
  @ListQuery(processes, { description: 'Kinds of request that can be sent for approval.' })
  approvalProcessPage(query: CheckedQuery, @Ctx() { signal }: DemoContext): Promise<Page> {
    return query.page(this.em, { signal });
  }

  @ListQuery(instances, { description: 'Requests for approval, newest first.' })
  approvalInstancePage(query: CheckedQuery, @Ctx() { signal }: DemoContext): Promise<Page> {
    return query.page(this.em, { signal });
  }
}
