import { InputType, Int } from 'type-graphql';
import type { FilterOp, MetricFn } from '../request/operators.js';
import type * as wire from '../request/types.js';
import {
  FilterOpEnum,
  MetricFnEnum,
  NullsOrderEnum,
  OrderDirectionEnum,
  QuantifierEnum,
  QueryLogicEnum,
} from './enums.js';
import { Field } from './field.js';
import { FilterValue } from './filter-value.js';

@InputType('FilterCondition')
export class FilterCondition implements wire.FilterCondition {
  @Field(() => String)
  field!: string;

  @Field(() => FilterOpEnum)
  op!: FilterOp;

  @Field(() => FilterValue, { nullable: true, description: 'With an empty value the condition is dropped.' })
  value?: unknown;

  @Field(() => Boolean, { nullable: true, description: 'For text: every comparison, and the LIKE family.' })
  ignoreCase?: boolean | null;
}

@InputType('QueryGroup')
export class QueryGroup implements wire.QueryGroup {
  @Field(() => QueryLogicEnum, { nullable: true, defaultValue: 'AND' })
  logic?: wire.QueryLogic | null;

  @Field(() => [FilterCondition], { nullable: true })
  filters?: readonly FilterCondition[] | null;

  @Field(() => [QueryGroup], { nullable: true })
  groups?: readonly QueryGroup[] | null;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'The exact complement, NULL rows included.',
  })
  not?: boolean | null;

  @Field(() => String, { nullable: true, description: 'Applies the group to one and the same row of this relation.' })
  relation?: string | null;

  @Field(() => QuantifierEnum, { nullable: true, defaultValue: 'SOME' })
  quantifier?: wire.Quantifier | null;
}

@InputType('QueryFilters')
export class QueryFilters implements wire.QueryFilters {
  @Field(() => [FilterCondition], { nullable: true, description: 'ANDed. Send these or `group`, not both.' })
  filters?: readonly FilterCondition[] | null;

  @Field(() => QueryGroup, { nullable: true })
  group?: QueryGroup | null;

  @Field(() => String, { nullable: true, description: "Text to find, in any case, inside the list's keyword fields." })
  keyword?: string | null;
}

@InputType('BaseOrderItem')
export class BaseOrderItem implements wire.BaseOrderItem {
  @Field(() => String)
  column!: string;

  @Field(() => OrderDirectionEnum, { defaultValue: 'ASC' })
  direction?: wire.OrderDirection;

  @Field(() => NullsOrderEnum, { nullable: true, description: 'By default NULL sorts as the greatest value.' })
  nulls?: wire.NullsOrder | null;
}

@InputType('BasePageRequest')
export class BasePageRequest implements wire.BasePageRequest {
  @Field(() => Int, { defaultValue: 1, description: 'From 1, or -1 for unpaged.' })
  page?: number;

  @Field(() => Int, { nullable: true, description: '10 by default.' })
  size?: number | null;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'The first 1000 rows. It wins over `page`.',
  })
  noPage?: boolean | null;

  @Field(() => [BaseOrderItem], { nullable: true })
  orders?: readonly BaseOrderItem[] | null;

  @Field(() => QueryFilters, { nullable: true })
  query?: QueryFilters | null;

  @Field(() => String, { nullable: true, description: "A page's `endCursor`, for the rows after it." })
  after?: string | null;

  @Field(() => String, { nullable: true, description: "A page's `startCursor`, for the rows before it." })
  before?: string | null;

  @Field(() => String, {
    nullable: true,
    description: 'An IANA name, for bare dates, times without an offset, and calendar buckets.',
  })
  timeZone?: string | null;
}

@InputType('Metric')
export class Metric implements wire.Metric {
  @Field(() => String)
  field!: string;

  @Field(() => MetricFnEnum)
  fn!: MetricFn;
}
