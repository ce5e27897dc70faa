import { requestBuilder } from '../../../src/client/index.js';
import type { BasePageRequest, FacetName, ListRequest } from '../../../src/client/index.js';
import type { Lists } from '../../codegen/sample-lists.generated.js';

// This list exists only as a field of another type.
type Items = Lists['Person.itemsPage'];
const { where, request } = requestBuilder<Items>();
declare const day: string | undefined;

export const built: BasePageRequest = request({
  timeZone: 'Asia/Tokyo',
  where: [
    where('sizes', 'HAS', 1),
    where('sizes', 'HAS_ANY', [1, 2]),
    where('moods', 'HAS', 'CALM'),
    where('attrs', 'HAS', 'key'),
    where('attrs', 'CONTAINS', { size: { width: 9 }, tags: ['a', null] }),
    where('attrs', 'CONTAINS', [1]),
    where('open', 'CONTAINS', day),
    where('open', 'OVERLAPS', [null, day]),
    where('words', 'MATCHES', 'cat -dog'),
    where('body', 'MATCHES', 'cat'),
    where('net', 'CONTAINS', '10.1.0.9'),
    where('lasts', 'GT', 'PT2H'),
    where('price', 'BETWEEN', [1, '$2.50']),
  ],
});

// @ts-expect-error HAS takes one item
where('sizes', 'HAS', [1]);
// @ts-expect-error of the items' type
where('sizes', 'HAS', 'a');
// @ts-expect-error HAS_ALL takes a list
where('sizes', 'HAS_ALL', 1);
// @ts-expect-error with no empty item
where('sizes', 'HAS_ANY', [null]);
// @ts-expect-error no such choice
where('moods', 'HAS', 'CROSS');
// @ts-expect-error a key is text
where('attrs', 'HAS', { a: 1 });
// @ts-expect-error a range contains a point
where('open', 'CONTAINS', ['2026-01-01', '2026-01-02']);
// @ts-expect-error OVERLAPS takes a pair
where('open', 'OVERLAPS', ['2026-01-01']);
// @ts-expect-error of the ends' type
where('open', 'OVERLAPS', [1, null]);
// @ts-expect-error a network contains an address
where('net', 'CONTAINS', { a: 1 });
// @ts-expect-error MATCHES takes text
where('words', 'MATCHES', ['cat']);
// @ts-expect-error a search has no case
where('body', 'MATCHES', 'cat', { ignoreCase: true });
// @ts-expect-error a bare number is no interval
where('lasts', 'GT', 90);
// @ts-expect-error the parent's field in a child's request
where('name', 'EQ', 'a');
// @ts-expect-error a zone is a name
request({ timeZone: 9 });

const literal = (checked: ListRequest<Items>) => checked;
literal({ query: { filters: [{ field: 'open', op: 'OVERLAPS', value: ['2026-01-01', null] }] } });
// @ts-expect-error the value belongs to another operator
literal({ query: { filters: [{ field: 'sizes', op: 'HAS', value: [1] }] } });

export const by: FacetName<Items>[] = ['at', 'at.MONTH', 'body'];
export const anyName: FacetName = 'any.DAY';
// @ts-expect-error no such unit
export const decade: FacetName<Items> = 'at.DECADE';
// @ts-expect-error text has no buckets
export const ofText: FacetName<Items> = 'body.DAY';
// @ts-expect-error nor has a list with no date among its facets
export const undated: FacetName<Lists['people']> = 'kind.DAY';

const loose = requestBuilder();
loose.where('any', 'CONTAINS', { a: 1 });
loose.where('any', 'OVERLAPS', [1, null]);
// @ts-expect-error the form of a value is checked even without generated types
loose.where('any', 'HAS_ANY', 1);
