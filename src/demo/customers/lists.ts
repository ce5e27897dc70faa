import { Ctx, Resolver } from 'type-graphql';
import { ListQuery, defineList } from '../../index.js';
import type { CheckedQuery, Page } from '../../index.js';
import { DemoResolver } from '../context.js';
import type { DemoContext } from '../context.js';
import { Customer } from './entities.js';

const customers = defineList(Customer, {
  filters: { name: ['EQ', 'LIKE'], tenant: ['EQ'], tier: ['EQ', 'IN'], phone: ['EQ', 'LIKE'], creditLimit: 'all' },
  orders: ['id', 'name', 'tier', 'phone', 'creditLimit'],
  keyword: ['name', 'phone'],
  facets: ['tier', 'tenant'],
  metrics: { creditLimit: ['SUM', 'AVG'] },
});

@Resolver()
export class CustomerLists extends DemoResolver {
  @ListQuery(customers, {
    description: "The customers of the caller's tenant. It needs one of the tokens that the demo prints.",
  })
  customerPage(query: CheckedQuery, @Ctx() { signal }: DemoContext): Promise<Page> {
    return query.page(this.em, { signal });
  }
}
