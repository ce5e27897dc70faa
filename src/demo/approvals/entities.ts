import { EntitySchema } from '@mikro-orm/core';
import type { Collection } from '@mikro-orm/core';
import { Field, Int, ObjectType, registerEnumType } from 'type-graphql';
import { defineType } from '../../index.js';

export enum ApprovalStatus {
  PENDING = 0,
  APPROVED = 1,
  REJECTED = 2,
  WITHDRAWN = 3,
  DRAFT = 4,
}
registerEnumType(ApprovalStatus, { name: 'ApprovalStatus' });

@ObjectType()
export class ApprovalProcess {
  @Field(() => Int) id!: number;
  @Field(() => String) processName!: string;
  @Field(() => Boolean) isActive!: boolean;
  @Field(() => Date) createdTime!: Date;
  @Field(() => String) createdBy!: string;
  @Field(() => Date) updatedTime!: Date;
  @Field(() => String) updatedBy!: string;
  @Field(() => Int, { description: 'Send it back with a change, which is refused if someone else came first.' })
  version!: number;
  deletedTime?: Date;
}

export class DepartmentMember {
  userId!: number;
  department!: Department;
}

@ObjectType()
export class Department {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  @Field(() => Int, { description: 'The user who decides requests here, and in every department below.' })
  managerId!: number;
  @Field(() => Department, { nullable: true }) parent?: Department;
  members!: Collection<DepartmentMember>;
}

@ObjectType()
export class ApprovalInstance {
  @Field(() => Int) id!: number;
  @Field(() => String) title!: string;
  @Field(() => Int) processId!: number;
  @Field(() => ApprovalProcess, { nullable: true, description: 'Null once the process is deleted.' })
  process?: ApprovalProcess;
  @Field(() => ApprovalStatus) status!: ApprovalStatus;
  @Field(() => Int) applicantId!: number;
  @Field(() => String, { nullable: true }) amount?: string;
  @Field(() => Date) createdTime!: Date;
  @Field(() => Department) department!: Department;
  @Field(() => Boolean, { description: 'Only its applicant and the managers above it can read it.' })
  isConfidential!: boolean;
  @Field(() => String, { nullable: true }) decidedBy?: string;
  @Field(() => String, { nullable: true, description: 'Null except for its applicant and the managers above it.' })
  comment?: string;
  @Field(() => Int) version!: number;
}

defineType(ApprovalProcess, { softDelete: { path: 'deletedTime', active: null } });

export const approvalEntities = [
  new EntitySchema({
    class: ApprovalProcess,
    properties: {
      id: { type: 'integer', primary: true, autoincrement: true },
      processName: { type: 'text' },
      isActive: { type: 'boolean' },
      createdTime: { type: 'Date', onCreate: () => new Date() },
      createdBy: { type: 'text' },
      updatedTime: { type: 'Date', onCreate: () => new Date(), onUpdate: () => new Date() },
      updatedBy: { type: 'text' },
      version: { type: 'integer', version: true },
      deletedTime: { type: 'Date', nullable: true },
    },
  }),
  new EntitySchema({
    class: Department,
    properties: {
      id: { type: 'integer', primary: true },
      name: { type: 'text' },
      managerId: { type: 'integer' },
      parent: { kind: 'm:1', entity: () => Department, nullable: true },
      members: { kind: '1:m', entity: () => DepartmentMember, mappedBy: 'department' },
    },
  }),
  new EntitySchema({
    class: DepartmentMember,
    properties: {
      userId: { type: 'integer', primary: true, autoincrement: false },
      department: { kind: 'm:1', entity: () => Department },
    },
  }),
  new EntitySchema({
    class: ApprovalInstance,
    properties: {
      id: { type: 'integer', primary: true, autoincrement: true },
      title: { type: 'text' },
      process: { kind: 'm:1', entity: () => ApprovalProcess },
      processId: { type: 'integer', persist: false },
      status: { enum: true, items: () => ApprovalStatus },
      applicantId: { type: 'integer' },
      amount: { type: 'decimal', precision: 12, scale: 2, nullable: true },
      createdTime: { type: 'Date' },
      department: { kind: 'm:1', entity: () => Department },
      isConfidential: { type: 'boolean', default: false },
      decidedBy: { type: 'text', nullable: true },
      comment: { type: 'text', nullable: true },
      version: { type: 'integer', version: true },
    },
  }),
];
