import { failureOf, formFieldAt, inputAt, requestBuilder } from '../../../src/client/index.js';
import type { WriteVariables } from '../../../src/client/index.js';
import type { Lists as Samples } from '../../codegen/sample-writes.generated.js';
import type { Lists } from '../../generated/lists.js';
import type {
  CreateRoomMutationVariables,
  DeleteRoomsMutationVariables,
  UpdateRoomMutation,
  UpdateRoomMutationVariables,
} from '../../generated/operations.js';

type Rooms = Lists['roomPage'];
type Room<Name extends keyof Rooms['writes']> = WriteVariables<Rooms, Name>;
type Person<Name extends keyof Samples['people']['writes']> = WriteVariables<Samples['people'], Name>;
const is = <Type>(value: Type): Type => value;

declare const saved: UpdateRoomMutation;
const key = { id: 1 };
const values = { roomNumber: '101', rent: '900', apartment: key, labels: [key] };
const { where, or, query } = requestBuilder<Rooms>();

// They go into a generated operation's variables without a cast.
is<CreateRoomMutationVariables>(is<Room<'createRoom'>>({ values }));
is<UpdateRoomMutationVariables>(is<Room<'updateRoom'>>({ key, version: saved.updateRoom.version, values }));
const cheap = query({ where: [or(where('rent', 'LT', 900), where('label', 'EQ', 'Balcony'))] });
is<DeleteRoomsMutationVariables>(is<Room<'deleteRoomWhere'>>({ query: cheap, atMost: 5 }));
is<Room<'updateRoomMany'>>({ changes: [{ key, version: 1, add: { rent: '5' } }] });
is<Room<'updateRoomWhere'>>({ query: { filters: [{ field: 'rent', op: 'GE', value: 1 }] }, atMost: 1, dryRun: true });

// @ts-expect-error a misspelt field, by the stock plugins alone
is<UpdateRoomMutationVariables>({ key, values: { rnet: '1' } });
// @ts-expect-error a misspelt field
is<Room<'updateRoom'>>({ key, version: 1, values: { rent: '1', rnet: '1' } });
// @ts-expect-error a new room needs its rent
is<Room<'createRoom'>>({ values: { roomNumber: '101', apartment: key } });
// @ts-expect-error a version is a number or a time
is<Room<'deleteRoom'>>({ key, version: saved.updateRoom });
// @ts-expect-error so is that of a row in a batch
is<Room<'updateRoomMany'>>({ changes: [{ key, version: true }] });
// @ts-expect-error the list has no such write
export type Purge = Room<'purgeRoom'>;
// @ts-expect-error this list has no writes
export type None = WriteVariables<Lists['userPage'], never>;
// @ts-expect-error not a filter of the list
is<Room<'deleteRoomWhere'>>({ query: { filters: [{ field: 'roomNumber', op: 'EQ', value: '1' }] }, atMost: 1 });
// @ts-expect-error not an operator of the field
is<Room<'deleteRoomWhere'>>({ query: { filters: [{ field: 'rent', op: 'LIKE', value: '1' }] }, atMost: 1 });
// @ts-expect-error a bulk write needs its query
is<Room<'deleteRoomWhere'>>({ atMost: 1 });

// Only an update that just adds may leave the version out. A row whose version is NULL takes null.
is<Room<'updateRoom'>>({ key, add: { rent: '5' } });
is<Room<'updateRoom'>>({ key, add: { rent: '5' }, values: {} });
is<Room<'updateRoom'>>({ key, add: { rent: '5' }, values: null, version: undefined });
is<Room<'updateRoom'>>({ key, version: null, values: { labels: [] } });
is<Room<'updateRoomMany'>>({
  changes: [
    { key, add: { rent: '5' } },
    { key, version: 1, values },
  ],
});
is<Room<'updateRoomWhere'>>({ query: cheap, atMost: 1, values });
declare const edited: Room<'updateRoom'>['values'];
is<Room<'updateRoom'>>({ key, version: 1, values: edited });
is<string | null | undefined>(edited?.rent);
export const anyOf = <Name extends keyof Rooms['writes']>(variables: Room<Name>): object => ({ ...variables });
// @ts-expect-error an update of values needs the version
is<Room<'updateRoom'>>({ key, values });
// @ts-expect-error even if it also adds
is<Room<'updateRoom'>>({ key, values: { roomNumber: '1' }, add: { rent: '5' } });
// @ts-expect-error undefined is not sent
is<Room<'updateRoom'>>({ key, version: undefined, values });
// @ts-expect-error so does each row of a batch
is<Room<'updateRoomMany'>>({ changes: [{ key, values }] });
// @ts-expect-error and a delete
is<Room<'deleteRoom'>>({ key });

// @ts-expect-error a key needs its parts
is<Room<'updateRoom'>>({ key: {}, version: 1, values });
// @ts-expect-error none of which is null
is<Room<'deleteRoom'>>({ key: { id: null }, version: 1 });
// @ts-expect-error in a batch too
is<Room<'updateRoomMany'>>({ changes: [{ key: {}, version: 1, values }] });
// @ts-expect-error in a reference
is<Room<'createRoom'>>({ values: { ...values, apartment: {} } });
// @ts-expect-error in a link
is<Room<'createRoomMany'>>({ values: [{ ...values, labels: [{}] }] });
// @ts-expect-error in a bulk write's values
is<Room<'updateRoomWhere'>>({ query: cheap, atMost: 1, values: { apartment: {} } });
// @ts-expect-error and in a child's reference, which has two
is<Person<'createPerson'>>({ values: { kind: 'STAFF', tags: [{ label: 'a', shelf: { aisle: 1 } }] } });
is<Person<'createPerson'>>({ values: { kind: 'STAFF', tags: [{ label: 'a', shelf: { aisle: 1, place: 'b' } }] } });
// The schema does not say that a person has a version.
is<Person<'deletePerson'>>({ key });

is<Person<'createPerson'>>({ values: { kind: 'STAFF', extra: { a: [1, null] }, pay: '1', scores: [1, null] } });
is<Person<'createPerson'>>({ values: { kind: 'GUEST', extra: 'text', tags: [{ label: 'a', version: 2 }] } });
is<Person<'deletePerson'>>({ key, version: '2026-01-31T04:00:00.086069Z' });
// @ts-expect-error JSON has no bigint
is<Person<'createPerson'>>({ values: { kind: 'STAFF', extra: 1n } });
// @ts-expect-error no such name in the enum
is<Person<'createPerson'>>({ values: { kind: 'STAF' } });
// @ts-expect-error a misspelt field of a child
is<Person<'createPerson'>>({ values: { kind: 'STAFF', tags: [{ label: 'a', lable: 'b' }] } });
// @ts-expect-error the scalar was given as a string
is<Person<'createPerson'>>({ values: { kind: 'STAFF', pay: 1 } });

const failure = failureOf(undefined);
if (failure?.code === 'WRITE_REFUSED' && failure.reason === 'unique.conflict') {
  is<string | undefined>(formFieldAt(failure.inputPath)?.field);
  inputAt({ query: cheap }, failure.inputPath);
}
if (failure?.code === 'STALE_VERSION' || failure?.code === 'NOT_FOUND' || failure?.code === 'WRITE_UNCERTAIN') {
  is<undefined>(failure.violations);
  is<number | undefined>(failure.row);
}
// @ts-expect-error no such reason
is<boolean>(failure?.reason === 'unique.conflit');

export const hire: Person<'hirePerson'> = { key: { id: 1 }, values: { kind: 'STAFF' } };
export const greet: Person<'greetPersonMany'> = { keys: [{ id: 1 }] };
// @ts-expect-error the action requires a field
export const hireBare: Person<'hirePerson'> = { key: { id: 1 }, version: 2 };
// @ts-expect-error a required field takes no null
export const hireNull: Person<'hirePerson'> = { key: { id: 1 }, values: { kind: null, note: null } };
// @ts-expect-error an action of another record, whose name ends alike
export type Dust = Person<'dustShelfPerson'>;
