import { EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType, registerEnumType } from 'type-graphql';
import { defineType } from '../../index.js';

export enum ApprovalStatus {
  PENDING = 0,
  APPROVED = 1,
  REJECTED = 2,
  WITHDRAWN = 3,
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
    class: ApprovalInstance,
    properties: {
      id: { type: 'integer', primary: true },
      title: { type: 'text' },
      process: { kind: 'm:1', entity: () => ApprovalProcess },
      processId: { type: 'integer', persist: false },
      status: { enum: true, items: () => ApprovalStatus },
      applicantId: { type: 'integer' },
      amount: { type: 'decimal', precision: 12, scale: 2, nullable: true },
      createdTime: { type: 'Date' },
    },
  }),
];
