import { Ctx, Resolver } from 'type-graphql';
import { ListQuery, ListWrite, defineList, defineType } from '../../index.js';
import type { CheckedQuery, CheckedWrite, Page } from '../../index.js';
import { DemoResolver } from '../context.js';
import type { DemoContext } from '../context.js';
import { ApprovalInstance, ApprovalProcess, Department } from './entities.js';

const processes = defineList(ApprovalProcess, {
  filters: { processName: ['EQ', 'LIKE'], isActive: ['EQ'] },
  orders: ['processName', 'createdTime', 'updatedTime', 'isActive'],
  keyword: ['processName'],
  facets: ['isActive'],
});

defineType(Department, { relations: { members: { private: true } } });

const departments = defineList(Department, {
  filters: { name: ['EQ', 'LIKE'] },
  orders: ['id', 'name'],
  keyword: ['name'],
});

// A token's claim `user` is the id of a user.
defineType(ApprovalInstance, {
  named: {
    mine: { field: 'applicantId', op: 'EQ', claim: 'user', message: 'Only its applicant can do this.' },
    managed: {
      some: 'department',
      up: 'parent',
      where: { field: 'managerId', op: 'EQ', claim: 'user' },
      message: 'Only a manager of its department, or of one above, can decide it.',
    },
    draft: { field: 'status', op: 'EQ', value: 'DRAFT', message: 'It is no longer a draft.' },
    editable: {
      field: 'status',
      op: 'IN',
      value: ['DRAFT', 'REJECTED'],
      message: 'It is neither a draft nor rejected.',
    },
    pending: { field: 'status', op: 'EQ', value: 'PENDING', message: 'It is not waiting for a decision.' },
    inMyDepartment: {
      some: 'department.members',
      where: { field: 'userId', op: 'EQ', claim: 'user' },
      message: 'You are not a member of that department.',
    },
    activeProcess: { field: 'process.isActive', op: 'EQ', value: true, message: 'Its process takes no new requests.' },
    // `not: 'mine'` also fails for a token with no `user`, so `managed` comes first and gives that caller its message.
    decidable: { all: ['pending', 'managed', { not: 'mine', message: 'You cannot decide your own request.' }] },
  },
  policy: {
    read: {
      any: [
        'mine',
        { all: [{ not: 'draft' }, { any: [{ field: 'isConfidential', op: 'EQ', value: false }, 'managed'] }] },
      ],
    },
    create: { all: ['inMyDepartment', 'activeProcess'] },
    update: { all: ['mine', 'editable'] },
    delete: { all: ['mine', 'draft'] },
  },
  fields: {
    title: { rules: { pattern: /\S/, maxLength: 200 } },
    amount: { rules: { min: 0 } },
    comment: { visible: { any: ['mine', 'managed'] }, rules: { maxLength: 1000 } },
  },
  fill: {
    applicantId: { on: 'create', claim: 'user' },
    status: { on: 'create', value: 'DRAFT' },
    createdTime: { on: 'create', value: 'now' },
  },
  audit: 'approval_audit',
  history: {},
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
    department: { path: 'department.name', ops: ['EQ', 'IN'] },
  },
  orders: ['id', 'processId', 'status', 'applicantId', 'amount', 'createdTime'],
  defaultOrder: [{ column: 'createdTime', direction: 'DESC' }],
  keyword: ['title', 'process.processName'],
  facets: ['status', { name: 'processName', path: 'process.processName' }, 'createdTime'],
  metrics: { amount: ['SUM', 'AVG', 'MIN', 'MAX'], applicantId: ['COUNT_DISTINCT'] },
  record: 'approvalInstance',
  writes: {
    create: { fields: ['title', 'amount', 'isConfidential', 'process', 'department'], authenticated: true },
    update: { fields: ['title', 'amount', 'isConfidential'], authenticated: true },
    delete: { authenticated: true },
    actions: {
      submit: {
        allow: { all: ['mine', 'editable', 'activeProcess'] },
        set: { status: { value: 'PENDING' }, decidedBy: { value: null }, comment: { value: null } },
        authenticated: true,
      },
      withdraw: { allow: { all: ['mine', 'pending'] }, set: { status: { value: 'WITHDRAWN' } }, authenticated: true },
      approve: {
        allow: 'decidable',
        set: { status: { value: 'APPROVED' }, decidedBy: { claim: 'sub' } },
        authenticated: true,
      },
      reject: {
        allow: 'decidable',
        set: { status: { value: 'REJECTED' }, decidedBy: { claim: 'sub' } },
        fields: ['comment'],
        required: ['comment'],
        authenticated: true,
      },
    },
  },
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

  @ListQuery(departments, { description: 'Departments, each with its manager and the department above it.' })
  departmentPage(query: CheckedQuery, @Ctx() { signal }: DemoContext): Promise<Page> {
    return query.page(this.em, { signal });
  }

  @ListWrite(instances)
  writeApprovalInstance(write: CheckedWrite<ApprovalInstance>, @Ctx() { signal }: DemoContext): Promise<unknown> {
    return write.run(this.em, { signal });
  }
}
