import { Collection, EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType } from 'type-graphql';
import { DEMO_SCHEMA } from '../context.js';

@ObjectType()
export class Label {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
}

@ObjectType()
export class Apartment {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  @Field(() => String) region!: string;
  @Field(() => Int) totalRoomCount!: number;
  @Field(() => Int, { description: 'Rooms that are released and have no active lease.' }) freeRoomCount!: number;
}

@ObjectType()
export class Room {
  @Field(() => Int) id!: number;
  @Field(() => String) roomNumber!: string;
  @Field(() => String, { description: 'For one month.' }) rent!: string;
  @Field(() => Apartment) apartment!: Apartment;
  @Field(() => [Label]) labels = new Collection<Label>(this);
  @Field(() => Int, { description: 'Send it with an update or a delete.' }) version!: number;
  isReleased!: boolean;
  deletedTime?: Date;
  leases = new Collection<Lease>(this);
}

export class Lease {
  id!: number;
  room!: Room;
  status!: 'ACTIVE' | 'ENDED' | 'CANCELLED';
}

function countRooms(apartment: string, condition = 'true'): string {
  return `select count(*) from ${DEMO_SCHEMA}.room
    where room.apartment_id = ${apartment}.id and room.deleted_time is null and ${condition}`;
}

const IS_FREE = `room.is_released and not exists
  (select from ${DEMO_SCHEMA}.lease where lease.room_id = room.id and lease.status = 'ACTIVE')`;

export const rentalEntities = [
  new EntitySchema({ class: Label, properties: { id: { type: 'integer', primary: true }, name: { type: 'text' } } }),
  new EntitySchema({
    class: Apartment,
    properties: {
      id: { type: 'integer', primary: true },
      name: { type: 'text' },
      region: { type: 'text' },
      totalRoomCount: { type: 'integer', formula: (_, table) => `(${countRooms(table.alias)})` },
      freeRoomCount: { type: 'integer', formula: (_, table) => `(${countRooms(table.alias, IS_FREE)})` },
    },
  }),
  new EntitySchema({
    class: Room,
    properties: {
      id: { type: 'integer', primary: true },
      roomNumber: { type: 'text' },
      rent: { type: 'decimal', precision: 8, scale: 2 },
      isReleased: { type: 'boolean', default: true },
      version: { type: 'integer', version: true },
      deletedTime: { type: 'Date', nullable: true },
      apartment: { kind: 'm:1', entity: () => Apartment },
      labels: { kind: 'm:n', entity: () => Label, pivotTable: 'room_label' },
      leases: { kind: '1:m', entity: () => Lease, mappedBy: 'room' },
    },
  }),
  new EntitySchema({
    class: Lease,
    properties: {
      id: { type: 'integer', primary: true },
      room: { kind: 'm:1', entity: () => Room },
      status: { enum: true, items: ['ACTIVE', 'ENDED', 'CANCELLED'] },
    },
  }),
];
