import { MOST_IN_BULK, REFERENCED, owns } from './write-model.js';
import type { Caller, Tables, Write } from './write-model.js';

const SHOPS = ['north', 'south', 'east'];
const CALLERS: Caller[] = [...SHOPS.map((shop) => ({ sub: shop, shop })), { sub: 'both', shop: ['north', 'south'] }];

/** Returns a function that draws the next operation. Most choices are sound, so that about half are stored. */
export function createSteps(seed: number) {
  let state = seed >>> 0;
  let labels = 0;
  const below = (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const oneIn = (times: number) => below(times) === 0;
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)];
  const several = <Item>(most: number, draw: () => Item) => Array.from({ length: 1 + below(most) }, draw);
  const distinct = (rows: any[], idOf = (row: any) => row.id) =>
    rows.filter(
      (row, index) => idOf(row) === undefined || rows.findIndex((each) => idOf(each) === idOf(row)) === index,
    );

  return (tables: Tables): { caller: Caller; writes: Write[] } => {
    const caller = pick(CALLERS);
    const own = (rows: any[], deleted = false) => rows.filter((row) => owns(caller, row) && row.deleted === deleted);
    const mostly = (sound: any[], all: any[]) => (oneIn(10) ? pick(all) : pick(sound)) ?? { id: 9999, version: 1 };
    const referenced = () => ({ id: mostly(own(REFERENCED), [...REFERENCED, { id: 77 }]).id });
    const name = () => (oneIn(30) ? 'banned' : pick(['a', 'b', 'c', "d'?"]));
    const shop = () => (oneIn(8) ? pick(SHOPS) : pick([caller.shop].flat()));

    function values(item?: any) {
      const held = own(tables.part).filter((part) => part.item_id === item?.id);
      const part = () => ({
        ...(held.length > 0 && oneIn(2) && { id: mostly(held, tables.part).id }),
        label: `part ${++labels}`,
      });
      return {
        name: item && oneIn(30) ? null : name(),
        ...(oneIn(2) && { stock: oneIn(5) ? null : below(20) - 1 }),
        ...(oneIn(3) && { brandId: oneIn(4) ? null : referenced().id }),
        ...(oneIn(3) && { tags: oneIn(4) ? [] : distinct(several(2, referenced)) }),
        ...(oneIn(2) && { parts: oneIn(5) ? [] : distinct(several(3, part)) }),
        ...((!item && Array.isArray(caller.shop) ? !oneIn(10) : oneIn(8)) && { shop: shop() }),
      };
    }
    const fresh = () => ({ sku: oneIn(10) ? (pick(tables.item)?.sku ?? 's') : `s${below(300)}`, ...values() });
    const add = () => ({ add: { stock: below(12) - 4 } });
    const keyOf = (item: any) => ({ key: { id: item.id } });
    const versionOf = (item: any) => !oneIn(25) && { version: item.version - (oneIn(12) ? 1 : 0) };
    const live = () => mostly(own(tables.item), tables.item);
    const binned = () => keyOf(mostly(own(tables.item, true), tables.item));
    const change = (item = live()) => ({
      ...keyOf(item),
      ...(oneIn(4) ? add() : { ...versionOf(item), values: values(item) }),
    });
    const condition = () =>
      pick([
        { field: 'stock', op: 'GE', value: below(15) },
        { field: 'name', op: 'IN', value: [name(), name()] },
        { field: 'id', op: 'IN', value: [live().id, ...several(4, () => pick(tables.item)?.id ?? 1)] },
      ]);
    const bulk = () => ({
      query: { filters: oneIn(15) ? [] : several(2, condition) },
      atMost: 2 + below(MOST_IN_BULK),
      dryRun: oneIn(5),
    });
    function bulkChange() {
      const { parts: _parts, ...columns } = values({}) as any;
      return oneIn(3) ? add() : { values: columns };
    }

    const draws: Record<string, () => object> = {
      createItem: () => ({ values: fresh() }),
      createItemMany: () => ({ values: several(3, fresh) }),
      upsertItemMany: () => ({
        values: several(3, () => ({ ...fresh(), ...(oneIn(2) && { sku: live().sku ?? 's' }) })),
      }),
      updateItem: change,
      updateItemMany: () => ({ changes: distinct(several(3, live)).map((item) => change(item)) }),
      deleteItem: (item = live()) => ({ ...keyOf(item), ...versionOf(item) }),
      restoreItem: binned,
      purgeItem: binned,
      updateItemWhere: () => ({ ...bulk(), ...bulkChange() }),
      deleteItemWhere: bulk,
    };
    const writes = several(oneIn(4) ? 2 : 1, () => pick(Object.keys(draws)));
    return { caller, writes: writes.map((drawn) => ({ name: drawn, args: draws[drawn]() })) };
  };
}
