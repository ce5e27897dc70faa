import { OptimisticLockError } from '@mikro-orm/core';
import { GraphQLError } from 'graphql';
import { Arg, Ctx, Int, Mutation, Resolver } from 'type-graphql';
import { Rules } from '../../index.js';
import type { CallerRules } from '../../index.js';
import { DemoResolver, callerOf } from '../context.js';
import type { DemoContext } from '../context.js';
import { ApprovalProcess } from './entities.js';

const LONGEST_NAME = 100;

function failure(code: 'BAD_USER_INPUT' | 'NOT_FOUND' | 'STALE_VERSION', message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code } });
}

function userOf(context: DemoContext): string {
  const subject = callerOf(context)?.claims?.sub;
  return typeof subject === 'string' ? subject : 'anonymous';
}

function checkedName(given: string): string {
  const name = given.trim();
  if (name !== '' && Array.from(name).length <= LONGEST_NAME && !/[\p{Cc}\p{Cs}]/u.test(name)) return name;
  throw failure('BAD_USER_INPUT', `"processName" must be one line of 1 to ${LONGEST_NAME} characters.`);
}

/** Ordinary MikroORM mutations can stand beside the writes of lists. Each of these commits by itself. */
@Resolver()
export class ApprovalMutations extends DemoResolver {
  @Mutation(() => ApprovalProcess)
  async createApprovalProcess(
    @Arg('processName', () => String) processName: string,
    @Arg('isActive', () => Boolean, { defaultValue: true }) isActive: boolean,
    @Ctx() context: DemoContext,
  ): Promise<ApprovalProcess> {
    const user = userOf(context);
    const process = Object.assign(new ApprovalProcess(), {
      processName: checkedName(processName),
      isActive,
      createdBy: user,
      updatedBy: user,
    });
    await this.em.fork().persist(process).flush();
    return process;
  }

  @Mutation(() => ApprovalProcess, { description: 'Fails with NOT_FOUND or STALE_VERSION.' })
  renameApprovalProcess(
    @Arg('id', () => Int) id: number,
    @Arg('version', () => Int) version: number,
    @Arg('processName', () => String) processName: string,
    @Rules() rules: CallerRules,
    @Ctx() context: DemoContext,
  ): Promise<ApprovalProcess> {
    return this.change(rules, id, version, { updatedBy: userOf(context), processName: checkedName(processName) });
  }

  @Mutation(() => ApprovalProcess, {
    description: 'The row stays, hidden from every list. Fails with NOT_FOUND or STALE_VERSION.',
  })
  deleteApprovalProcess(
    @Arg('id', () => Int) id: number,
    @Arg('version', () => Int) version: number,
    @Rules() rules: CallerRules,
    @Ctx() context: DemoContext,
  ): Promise<ApprovalProcess> {
    return this.change(rules, id, version, { updatedBy: userOf(context), deletedTime: new Date() });
  }

  private async change(
    rules: CallerRules,
    id: number,
    version: number,
    changes: Partial<ApprovalProcess>,
  ): Promise<ApprovalProcess> {
    const em = this.em.fork();
    // A lock here would wait forever for a request that the same operation has created in this process.
    const process = await rules.find(em, ApprovalProcess, { id });
    if (!process) throw failure('NOT_FOUND', `There is no approval process ${id}.`);
    const stale = failure('STALE_VERSION', `Approval process ${id} is no longer at version ${version}. Read it again.`);
    if (process.version !== version) throw stale;
    Object.assign(process, changes);
    // The UPDATE tests the version again, for a writer who came in between.
    await em.flush().catch((error: unknown) => {
      throw error instanceof OptimisticLockError ? stale : error;
    });
    return process;
  }
}
