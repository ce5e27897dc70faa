// What writes must do to the tables, from docs/writes.md alone. It imports nothing.

export interface Tables {
  item: any[];
  part: any[];
  item_tag: { item_id: number; tag_id: number }[];
}
export interface Caller {
  sub: string;
  shop: string | string[];
}
export interface Write {
  name: string;
  args: any;
}

/** Both `brand` and `tag` have these rows. */
export const REFERENCED = [
  { id: 1, shop: 'north', deleted: false },
  { id: 2, shop: 'north', deleted: false },
  { id: 3, shop: 'south', deleted: false },
  { id: 4, shop: 'south', deleted: false },
  { id: 5, shop: 'east', deleted: false },
  { id: 6, shop: 'north', deleted: true },
];
export const MOST_IN_BULK = 6;

export const owns = (caller: Caller, row: any): boolean => [caller.shop].flat().includes(row.shop);

/**
 * Changes `tables`, and gives what the mutation must return and every reason for which it may be refused. The database
 * chooses new ids, so they are taken from `reply`.
 */
export function apply(tables: Tables, caller: Caller, { name, args }: Write, reply: any) {
  const problems = new Set<string>();
  const refuse = (reason: string) => void problems.add(reason);
  const sees = (row: any) => row !== undefined && owns(caller, row) && !row.deleted;
  const isKnown = (id: number) => sees(REFERENCED.find((row) => row.id === id));
  const partsOf = (item: any) => tables.part.filter((part) => part.item_id === item.id);
  const linksOf = (item: any) => tables.item_tag.filter((link) => link.item_id === item.id && isKnown(link.tag_id));
  const touch = (item: any) => Object.assign(item, { version: item.version + 1, updated_by: caller.sub });
  const byId = (a: any, b: any) => a.id - b.id;
  const recordOf = (item: any) => ({
    ...{ id: item.id, sku: item.sku, name: item.name, stock: item.stock, version: item.version },
    tags: linksOf(item)
      .map((link) => ({ id: link.tag_id }))
      .sort(byId),
    parts: partsOf(item)
      .filter(sees)
      .map(({ id, label }) => ({ id, label }))
      .sort(byId),
  });

  function checkValues({ name, stock, shop }: any) {
    if (name === null) refuse('value.required');
    if (stock < 0) refuse('value.rule');
    if (shop && !owns(caller, { shop })) refuse('scope.outside');
  }

  function assign(item: any, { brandId, tags, parts, ...columns }: any, returned: any) {
    if (columns.name === 'banned') refuse('check.failed');
    if ((brandId && !isKnown(brandId)) || tags?.some(({ id }) => !isKnown(id))) refuse('reference.unknown');
    Object.assign(item, columns, brandId !== undefined && { brand_id: brandId });
    if (tags) {
      const replaced = linksOf(item);
      tables.item_tag = tables.item_tag.filter((link) => !replaced.includes(link));
      tables.item_tag.push(...tags.map(({ id }) => ({ item_id: item.id, tag_id: id })));
    }
    if (!parts) return;
    const held = partsOf(item).filter(sees);
    for (const part of held) part.deleted = !parts.some(({ id }) => id === part.id);
    for (const { id, label } of parts) {
      const part = held.find((each) => each.id === id);
      if (part) part.label = label;
      else if (id !== undefined) refuse('reference.unknown');
      else {
        const given = returned?.parts.find((each) => each.label === label)?.id;
        tables.part.push({ id: given, item_id: item.id, shop: item.shop, label, deleted: false });
      }
    }
  }

  function checkNew(values: any) {
    checkValues(values);
    if (!values.shop && Array.isArray(caller.shop)) refuse('value.required');
  }

  function create(values: any, returned: any) {
    checkNew(values);
    const defaults = { shop: caller.shop, stock: 7, brand_id: null, deleted: false, version: 0 };
    const item = touch({ id: returned?.id ?? -tables.item.length, ...defaults });
    tables.item.push(item);
    assign(item, values, returned);
    return recordOf(item);
  }

  function change(item: any, { values = {}, add }: any, returned?: any) {
    assign(touch(item), values, returned);
    if (add) item.stock = (item.stock ?? 0) + add.stock;
    if (item.stock < 0) refuse('value.rule');
    return recordOf(item);
  }

  function find({ key, version }: any, { deleted = false, needsVersion = false }) {
    if (needsVersion && version === undefined) refuse('value.required');
    const item = tables.item.find((row) => row.id === key.id && owns(caller, row) && row.deleted === deleted);
    if (!item) refuse('NOT_FOUND');
    else if (version !== undefined && version !== item.version) refuse('STALE_VERSION');
    return item;
  }

  function update(sent: any, returned: any) {
    checkValues(sent.values ?? {});
    const item = find(sent, { needsVersion: sent.values !== undefined });
    return item && change(item, sent, returned);
  }

  function upsert(values: any, returned: any) {
    checkNew(values);
    if (args.values.filter(({ sku }) => sku === values.sku).length > 1) refuse('unique.conflict');
    const item = tables.item.find((row) => row.sku === values.sku && sees(row));
    return item ? change(item, { values }, returned) : create(values, returned);
  }

  function remove(item: any) {
    const record = recordOf(item);
    touch(item).deleted = true;
    for (const part of partsOf(item).filter(({ deleted }) => !deleted)) {
      if (!owns(caller, part)) refuse('reference.used');
      part.deleted = true;
    }
    return record;
  }

  function purge(item: any) {
    const record = recordOf(item);
    if (partsOf(item).some((part) => !owns(caller, part))) refuse('reference.used');
    tables.item = tables.item.filter((row) => row !== item);
    tables.part = tables.part.filter((part) => part.item_id !== item.id);
    tables.item_tag = tables.item_tag.filter((link) => link.item_id !== item.id);
    return record;
  }

  function bulk(each: (item: any) => void) {
    checkValues(args.values ?? {});
    const { filters } = args.query;
    if (filters.length === 0) refuse('query.empty');
    const meets = (row: any, { field, op, value }: any) =>
      row[field] !== null && (op === 'GE' ? row[field] >= value : value.includes(row[field]));
    const matched = tables.item.filter((row) => sees(row) && filters.every((filter) => meets(row, filter)));
    if (matched.length > args.atMost || args.atMost > MOST_IN_BULK) refuse('atMost.exceeded');
    if (!args.dryRun) matched.forEach(each);
    return { count: matched.length };
  }

  const ifFound = (item: any, then: (item: any) => unknown) => item && then(item);
  const result = {
    createItem: () => create(args.values, reply),
    createItemMany: () => args.values.map((values, index) => create(values, reply?.[index])),
    upsertItemMany: () => args.values.map((values, index) => upsert(values, reply?.[index])),
    updateItem: () => update(args, reply),
    updateItemMany: () => args.changes.map((sent, index) => update(sent, reply?.[index])),
    deleteItem: () => ifFound(find(args, { needsVersion: true }), remove),
    restoreItem: () => ifFound(find(args, { deleted: true }), (item) => change(item, { values: { deleted: false } })),
    purgeItem: () => ifFound(find(args, { deleted: true }), purge),
    updateItemWhere: () => bulk((item) => change(item, args)),
    deleteItemWhere: () => bulk(remove),
  }[name]!();

  const skus = tables.item.filter(({ deleted }) => !deleted).map(({ sku }) => sku);
  if (new Set(skus).size < skus.length) refuse('unique.conflict');
  return { result, problems: [...problems] };
}
