import { Ctx, Resolver } from 'type-graphql';
import { ListQuery, ListWrite, defineList, defineType } from '../../index.js';
import type { CheckedQuery, CheckedWrite, Page } from '../../index.js';
import { DemoResolver } from '../context.js';
import type { DemoContext } from '../context.js';
import { Apartment, Room } from './entities.js';

const apartments = defineList(Apartment, {
  filters: { name: ['LIKE'], region: ['EQ', 'IN'], totalRoomCount: 'all', freeRoomCount: 'all' },
  orders: ['name', 'region', 'totalRoomCount', 'freeRoomCount'],
  keyword: ['name', 'region'],
  facets: ['region'],
  metrics: { totalRoomCount: ['SUM'], freeRoomCount: ['SUM'] },
});

defineType(Room, {
  softDelete: { path: 'deletedTime', active: null },
  fields: { roomNumber: { rules: { pattern: /\S/, maxLength: 20 } }, rent: { rules: { min: 0 } } },
});

const fields = ['roomNumber', 'rent', 'apartment', 'labels'] as const;

const rooms = defineList(Room, {
  where: {
    filters: [{ field: 'isReleased', op: 'EQ', value: true }],
    groups: [{ relation: 'leases', quantifier: 'NONE', filters: [{ field: 'status', op: 'EQ', value: 'ACTIVE' }] }],
  },
  filters: {
    region: { path: 'apartment.region', ops: ['EQ', 'IN'] },
    rent: ['BETWEEN', 'GE', 'GT', 'LE', 'LT'],
    label: { path: 'labels.name', ops: ['EQ', 'NE', 'IN', 'NOT_IN'] },
  },
  relations: { labels: { filters: { name: ['EQ', 'IN', 'LIKE'] } } },
  orders: ['rent'],
  keyword: ['apartment.name', 'labels.name'],
  facets: [{ name: 'region', path: 'apartment.region' }],
  metrics: { rent: ['MIN', 'MAX', 'AVG'] },
  record: 'room',
  // The demo may be served beyond loopback, so each write needs one of the tokens that it prints.
  writes: {
    create: { fields, authenticated: true },
    update: { fields, add: ['rent'], authenticated: true },
    delete: { authenticated: true },
    where: { atMost: 100, authenticated: true },
  },
});

@Resolver()
export class RentalLists extends DemoResolver {
  @ListQuery(apartments, { description: 'Apartments, with their rooms counted by a formula.' })
  apartmentPage(query: CheckedQuery, @Ctx() { signal }: DemoContext): Promise<Page> {
    return query.page(this.em, { signal });
  }

  @ListQuery(rooms, { description: 'Rooms that are released and have no active lease.' })
  roomPage(query: CheckedQuery, @Ctx() { signal }: DemoContext): Promise<Page> {
    return query.page(this.em, { signal });
  }

  @ListWrite(rooms)
  writeRoom(write: CheckedWrite<Room>, @Ctx() { signal }: DemoContext): Promise<unknown> {
    return write.run(this.em, { signal });
  }
}
