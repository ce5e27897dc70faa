import { Ctx, Resolver } from 'type-graphql';
import { ListQuery, defineList } from '../../index.js';
import type { CheckedQuery, Page } from '../../index.js';
import { DemoResolver } from '../context.js';
import type { DemoContext } from '../context.js';
import { User } from './entities.js';

const users = defineList(User, {
  filters: {
    name: { path: 'info.name', ops: ['EQ', 'LIKE'] },
    phone: ['LIKE'],
    registerType: { path: 'info.registerType', ops: ['EQ'] },
    identity: { path: 'info.identity', ops: ['EQ', 'LIKE'] },
    discriminator: { path: 'info.discriminator', ops: ['EQ'] },
  },
  orders: [
    'id',
    'phone',
    'createdTime',
    { name: 'name', path: 'info.name' },
    { name: 'registerType', path: 'info.registerType' },
    { name: 'discriminator', path: 'info.discriminator' },
  ],
  keyword: ['info.name', 'phone'],
  facets: [
    { name: 'registerType', path: 'info.registerType' },
    { name: 'discriminator', path: 'info.discriminator' },
  ],
});

@Resolver()
export class UserLists extends DemoResolver {
  @ListQuery(users, { description: 'Users, joined to their additional info.' })
  userPage(query: CheckedQuery, @Ctx() { signal }: DemoContext): Promise<Page> {
    return query.page(this.em, { signal });
  }
}
