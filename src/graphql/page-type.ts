import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Ctx, Info, Int, ObjectType, Root } from 'type-graphql';
import type { ClassType } from 'type-graphql';
import type { FacetCount } from '../execute/read-counts.js';
import { GROUPS } from '../execute/read-page.js';
import type { ReadPage } from '../execute/read-page.js';
import { DEFAULT_FACET_LIMIT, DEFAULT_SUMMARY_LIMIT } from '../request/limits.js';
import { executionOf } from './execution.js';
import { Field } from './field.js';
import { scalars } from './host-setup.js';
import { FilterCondition, Metric } from './inputs.js';
import { labelOf } from './labels.js';
import { typeNameOf } from './type-metadata.js';

@ObjectType('Facet', { simpleResolvers: true })
class Facet {
  @Field(() => scalars.json, { nullable: true })
  value?: unknown;

  @Field(() => String, { nullable: true })
  label(
    @Root() { column, value }: FacetCount,
    @Ctx() context: object,
    @Info() info: GraphQLResolveInfo,
  ): ReturnType<typeof labelOf> {
    return column ? labelOf(column, value, executionOf(context, info)) : null;
  }

  @Field(() => scalars.safeInt)
  count!: number;
}

@ObjectType('SummaryRow', { simpleResolvers: true })
class SummaryRow {
  @Field(() => [scalars.json], { nullable: 'items', description: 'One for each item of `by`.' })
  keys!: unknown[];

  @Field(() => scalars.safeInt)
  count!: number;

  @Field(() => [scalars.json], { nullable: 'items', description: 'One for each item of `metrics`.' })
  values!: unknown[];
}

const pageTypes = new WeakMap<ClassType, ClassType>();

function createPageType(recordType: ClassType): ClassType {
  // The middleware has read the arguments of `facet` and `summary`, so here they are only declared.
  @ObjectType(`${typeNameOf(recordType)}Page`, { simpleResolvers: true })
  class Page {
    @Field(() => [recordType])
    records!: object[];

    @Field(() => scalars.safeInt, { description: 'Counts every matching row, so select it only when it is shown.' })
    total!: number;

    @Field(() => scalars.safeInt, { description: 'Counted as `total` is.' })
    pages!: number;

    @Field(() => scalars.safeInt, { description: "The query planner's estimate of `total`. It reads no row." })
    estimatedTotal!: number;

    @Field(() => Int, { description: '1 under a cursor.' })
    current!: number;

    @Field(() => Int)
    size!: number;

    @Field(() => Boolean)
    hasNext!: boolean;

    @Field(() => Boolean)
    hasPrevious!: boolean;

    @Field(() => String, { nullable: true })
    startCursor?: string;

    @Field(() => String, { nullable: true })
    endCursor?: string;

    @Field(() => [Facet], {
      description: 'The most frequent values, under all conditions but the flat `filters` on this field.',
    })
    facet(
      @Root() page: ReadPage,
      @Info() info: GraphQLResolveInfo,
      @Arg('field', () => String, { nullable: false }) _field: unknown,
      @Arg('limit', () => Int, { nullable: true, defaultValue: DEFAULT_FACET_LIMIT }) _limit: unknown,
    ): unknown {
      return page[GROUPS]?.get(String(info.path.key));
    }

    @Field(() => [SummaryRow], { description: 'Groups the matching rows. `having` names `count` or `<field>.<FN>`.' })
    summary(
      @Root() page: ReadPage,
      @Info() info: GraphQLResolveInfo,
      @Arg('by', () => [String], { nullable: true }) _by: unknown,
      @Arg('metrics', () => [Metric], { nullable: true }) _metrics: unknown,
      @Arg('having', () => [FilterCondition], { nullable: true }) _having: unknown,
      @Arg('limit', () => Int, { nullable: true, defaultValue: DEFAULT_SUMMARY_LIMIT }) _limit: unknown,
    ): unknown {
      return page[GROUPS]?.get(String(info.path.key));
    }
  }
  return Page;
}

/** Lists of one record type share one page type. */
export function pageTypeOf(recordType: ClassType): ClassType {
  const pageType = pageTypes.get(recordType) ?? createPageType(recordType);
  pageTypes.set(recordType, pageType);
  return pageType;
}
