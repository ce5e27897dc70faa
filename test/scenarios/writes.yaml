# A named step starts from `data`. After each refusal the tables must be unchanged.
- name: writes
  schema: |
    create table brand(id int primary key, name text not null, shop text not null, deleted smallint not null default 0);
    create table product(
      id serial primary key, sku varchar(8) not null, name text not null, note text default 'none',
      price numeric(8,2) check (price <> 13), cost numeric(8,2), stock int, contact text, pin text,
      brand_id int references brand, shop text not null, version int not null,
      created_at timestamptz not null, updated_by text, deleted_at timestamptz);
    create unique index on product(sku) where deleted_at is null;
    create table colour(id int primary key, name text not null);
    create table product_colour(product_id int references product on delete cascade, colour_id int references colour, primary key (product_id, colour_id));
    create table size(id serial primary key, product_id int not null references product on delete cascade, label text not null, deleted boolean not null);
    create table event(id bigint primary key, title text not null, payload jsonb);
  data: |
    truncate brand, product, colour, product_colour, size, event;
    insert into brand values (1, 'Acme', 'north', 0), (2, 'Rival', 'south', 0), (3, 'Gone', 'north', 1), (4, 'Unused', 'north', 0);
    insert into product values
      (1, 'A1', 'Lamp', 'old', 10, 4, 5, '13800000001', 'p1', 1, 'north', 1, '2026-01-01Z', null, null),
      (2, 'A2', 'Desk', null, 80, 50, null, null, null, null, 'north', 3, '2026-01-01Z', null, null),
      (3, 'S1', 'Sofa', null, 300, 200, 1, null, null, 2, 'south', 1, '2026-01-01Z', null, null),
      (4, 'A4', 'Stool', null, 5, 1, 0, null, null, null, 'north', 1, '2026-01-01Z', null, '2026-02-01Z');
    insert into colour values (1, 'red'), (2, 'blue'), (3, 'green');
    insert into product_colour values (1, 1), (1, 2);
    insert into size values (1, 1, 'S', false), (2, 1, 'M', false), (3, 2, 'L', false);
    select setval('product_id_seq', 100), setval('size_id_seq', 100);
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Brand:
        table: brand
        softDelete: { column: deleted, active: 0 }
        scope: [{ column: shop, claim: shop }]
        fields: [id, name]
        relations: { products: { type: Product, foreignColumn: brand_id, onDelete: restrict } }
      Product:
        table: product
        softDelete: { column: deleted_at, active: null }
        scope: [{ column: shop, claim: shop, exceptRoles: [admin] }]
        version: version
        fill:
          created_at: { on: create, value: now }
          updated_by: { on: write, claim: sub }
        fields:
          id:
          sku: { rules: { pattern: '^[A-Z][0-9]+$' } }
          name:
          note:
          price:
          cost: { roles: [admin] }
          stock: { rules: { min: 0 } }
          contact: { mask: { as: phone, exceptRoles: [admin] } }
          pin: { writeOnly: true }
          brandId:
          shop:
          version:
          updatedBy:
        relations:
          brand: { type: Brand, column: brand_id }
          colours: { type: Colour, through: product_colour }
          sizes: { type: Size, foreignColumn: product_id, onDelete: cascade }
      Colour: { table: colour, fields: [id, name] }
      Size: { table: size, softDelete: { column: deleted, active: false }, fields: [id, label] }
      Event: { table: event, fill: { id: { on: create, generate: snowflake } }, fields: [id, title, payload] }
    lists:
      productPage:
        type: Product
        record: product
        filters: { id: all, name: all, stock: all, brandName: { path: brand.name, ops: all } }
        writes:
          create:
            fields: [sku, name, note, price, cost, stock, contact, pin, brandId, shop, colours]
            children: { sizes: { fields: [label] } }
          update:
            fields: [name, note, price, cost, contact, pin, brandId, shop, colours]
            add: [stock]
            children: { sizes: { fields: [label] } }
          upsert: { on: [sku], fields: [sku, name, price] }
          delete: {}
          restore: { roles: [admin] }
          purge: { roles: [admin] }
          where: { atMost: 50 }
      binPage: { type: Product, deleted: only, roles: [admin] }
      brandPage: { type: Brand, record: brand, writes: { delete: {} } }
      eventPage: { type: Event, record: event, writes: { create: { fields: [title, payload] } } }
  as: { sub: u1, shop: north }
  steps:
    - name: one record; another shop's, a deleted and a missing one are alike
      ask: '{ a: product(key: {id: 1}) { name contact } b: product(key: {id: 3}) { id } c: product(key: {id: 4}) { id } d: product(key: {id: 99}) { id } }'
      data: { a: { name: Lamp, contact: 138****0001 }, b: null, c: null, d: null }

    - name: create fills the scope, the version, the user and the defaults
      ask: 'mutation { createProduct(values: {sku: "A9", name: "椅子?", brandId: 1}) { name note shop version updatedBy brand { name } } }'
      data: { createProduct: { name: 椅子?, note: none, shop: north, version: 1, updatedBy: u1, brand: { name: Acme } } }
      sql: select count(*) from product where created_at > now() - interval '1 minute'
      gives: 1
    - name: in a batch, absent takes the default and null stays null
      ask: 'mutation { createProductMany(values: [{sku: "B2", name: "b", note: null}, {sku: "B1", name: "a"}]) { sku note } }'
      data: { createProductMany: [{ sku: B2, note: null }, { sku: B1, note: none }] }
    - name: one bad row refuses the batch, and is pointed at
      ask: 'mutation { createProductMany(values: [{sku: "B1", name: "a"}, {sku: "B2", name: "b", price: "1.005"}]) { id } }'
      error: { code: WRITE_REFUSED, reason: value.convert, inputPath: [values, 1, price] }
    - { name: too long, ask: 'mutation { createProduct(values: {sku: "A123456789", name: "x"}) { id } }', error: { reason: value.length, inputPath: [values, sku] } }
    - { name: a rule, ask: 'mutation { createProduct(values: {sku: "a-1", name: "x"}) { id } }', error: { reason: value.rule, inputPath: [values, sku] } }
    - { name: a check constraint, ask: 'mutation { createProduct(values: {sku: "B1", name: "x", price: "13", pin: "hush-1234"}) { id } }', error: { reason: check.failed }, lacks: hush-1234 }
    - { name: a taken value, ask: 'mutation { createProduct(values: {sku: "A1", name: "x"}) { id } }', error: { reason: unique.conflict, inputPath: [values, sku] } }
    - { name: a deleted row frees its value, ask: 'mutation { createProduct(values: {sku: "A4", name: "x"}) { sku } }', data: { createProduct: { sku: A4 } } }
    - { as: { sub: u0, roles: [admin] }, ask: 'mutation { restoreProduct(key: {id: 4}) { id } }', error: { reason: unique.conflict } }
    - { name: a parent of another shop, ask: 'mutation { createProduct(values: {sku: "B1", name: "x", brandId: 2}) { id } }', error: &unknown { reason: reference.unknown, inputPath: [values, brandId] } }
    - { name: a deleted parent, ask: 'mutation { createProduct(values: {sku: "B1", name: "x", brandId: 3}) { id } }', error: *unknown }
    - { name: no such parent, ask: 'mutation { createProduct(values: {sku: "B1", name: "x", brandId: 77}) { id } }', error: *unknown }
    - { name: creating in another shop, ask: 'mutation { createProduct(values: {sku: "B1", name: "x", shop: "south"}) { id } }', error: { reason: scope.outside } }
    - { name: two shops and no choice, as: { sub: u2, shop: [north, south] }, ask: 'mutation { createProduct(values: {sku: "B1", name: "x"}) { id } }', error: { reason: value.required } }
    - { name: a restricted field, ask: 'mutation { createProduct(values: {sku: "B1", name: "x", cost: "1"}) { id } }', error: { code: FORBIDDEN } }
    - { name: no token, as: null, ask: 'mutation { createProduct(values: {sku: "B1", name: "x"}) { id } }', error: { code: UNAUTHENTICATED } }
    - name: snowflake ids, and JSON that keeps its digits
      ask: 'mutation { createEventMany(values: [{title: "a", payload: {n: 912345678901234567}}, {title: "b"}]) { title } }'
      sql: select count(distinct id), bool_and(id > 2^40), max(payload::text) from event
      gives: '2|t|{"n": 912345678901234567}'

    - name: absent keeps, null clears, and an unsent variable is absent
      ask: 'mutation($p: String) { updateProduct(key: {id: 1}, version: 1, values: {note: null, price: $p, pin: "p2"}) { name note price version updatedBy } }'
      data: { updateProduct: { name: Lamp, note: null, price: '10.00', version: 2, updatedBy: u1 } }
      sql: select pin from product where id = 1
      gives: p2
    - { ask: 'mutation { updateProduct(key: {id: 1}, version: 1, values: {name: "late"}) { id } }', error: { code: STALE_VERSION } }
    - { name: a write-only field cannot be selected, ask: '{ product(key: {id: 1}) { pin } }', error: { code: GRAPHQL_VALIDATION_FAILED } }
    - { name: no version, ask: 'mutation { updateProduct(key: {id: 1}, values: {name: "x"}) { id } }', error: { reason: value.required, inputPath: [version] } }
    - { name: null for NOT NULL, ask: 'mutation { updateProduct(key: {id: 1}, version: 1, values: {name: null}) { id } }', error: { reason: value.required, inputPath: [values, name] } }
    - { name: nothing to write, ask: 'mutation { updateProduct(key: {id: 1}, version: 1, values: {}) { id } }', error: { reason: write.empty } }
    - { name: a row of another shop with a wrong version, ask: 'mutation { updateProduct(key: {id: 3}, version: 9, values: {name: "x"}) { id } }', error: { code: NOT_FOUND } }
    - { name: a deleted row, ask: 'mutation { updateProduct(key: {id: 4}, version: 1, values: {name: "x"}) { id } }', error: { code: NOT_FOUND } }
    - { name: moving a row away, ask: 'mutation { updateProduct(key: {id: 2}, version: 3, values: {shop: "south"}) { id } }', error: { reason: scope.outside } }
    - name: a form sends the masked text back
      ask: 'mutation { updateProduct(key: {id: 1}, version: 1, values: {name: "Light", contact: "138****0001"}) { id } }'
      sql: select name, contact from product where id = 1
      gives: Light|13800000001
    - name: one of twenty writers of a version wins
      ask: 'mutation { updateProduct(key: {id: 1}, version: 1, values: {name: "mine"}) { id } }'
      together: 20
      succeed: 1
      others: STALE_VERSION
    - name: twenty buyers and five in stock
      ask: 'mutation { updateProduct(key: {id: 1}, add: {stock: -1}) { id } }'
      together: 20
      succeed: 5
      others: WRITE_REFUSED
      sql: select stock, version from product where id = 1
      gives: 0|6
    - { name: adding to NULL, ask: 'mutation { updateProduct(key: {id: 2}, add: {stock: 3}) { stock } }', data: { updateProduct: { stock: 3 } } }
    - name: a batch of changes with one stale
      ask: 'mutation { updateProductMany(changes: [{key: {id: 1}, version: 1, values: {name: "a"}}, {key: {id: 2}, version: 1, values: {name: "b"}}]) { id } }'
      error: { code: STALE_VERSION }
    - name: an operation is one transaction
      ask: 'mutation { a: updateProduct(key: {id: 1}, version: 1, values: {name: "a"}) { id } b: createProduct(values: {sku: "A2", name: "b"}) { id } }'
      error: { reason: unique.conflict }
      data: null

    - name: upsert changes one row and adds another
      ask: 'mutation { upsertProductMany(values: [{sku: "A1", price: "11"}, {sku: "B7", name: "New"}]) { name price version } }'
      data: { upsertProductMany: [{ name: Lamp, price: '11.00', version: 2 }, { name: New, price: null, version: 1 }] }
    - { name: upsert onto another shop's row, ask: 'mutation { upsertProductMany(values: [{sku: "S1", name: "mine"}]) { id } }', error: { reason: unique.conflict }, lacks: Sofa }
    - name: racing upserts
      ask: 'mutation { upsertProductMany(values: [{sku: "B7", name: "New"}]) { id } }'
      together: 12
      succeed: 12
      sql: select count(*) from product where sku = 'B7'
      gives: 1

    - name: links and children are replaced
      ask: 'mutation { updateProduct(key: {id: 1}, version: 1, values: {colours: [{id: 2}, {id: 3}], sizes: [{id: 2, label: "M+"}, {label: "XL"}]}) { colours { name } sizes { label } } }'
      data: { updateProduct: { colours: [{ name: blue }, { name: green }], sizes: [{ label: M+ }, { label: XL }] } }
      sql: select id from size where deleted
      gives: 1
    - { name: another product's child, ask: 'mutation { updateProduct(key: {id: 1}, version: 1, values: {sizes: [{id: 3, label: "x"}]}) { id } }', error: { reason: reference.unknown } }

    - name: a soft delete cascades, and can be undone
      ask: 'mutation { deleteProduct(key: {id: 1}, version: 1) { name } }'
      data: { deleteProduct: { name: Lamp } }
      sql: select deleted_at is not null, version, (select count(*) from size where deleted) from product where id = 1
      gives: t|2|2
    - { list: productPage, rows: select 2 }
    - { as: &admin { sub: u0, roles: [admin] }, list: binPage, rows: 'values (1), (4)' }
    - { ask: 'mutation { restoreProduct(key: {id: 1}) { id } }', error: { code: FORBIDDEN } }
    - { as: *admin, ask: 'mutation { restoreProduct(key: {id: 1}) { version } }', data: { restoreProduct: { version: 3 } } }
    - { name: purge, as: *admin, ask: 'mutation { purgeProduct(key: {id: 4}) { name } }', sql: select count(*) from product, gives: 3 }
    - { as: *admin, ask: 'mutation { purgeProduct(key: {id: 1}) { id } }', error: { code: NOT_FOUND } }
    - { name: a parent in use, ask: 'mutation { deleteBrand(key: {id: 1}) { id } }', error: { reason: reference.used } }
    - { name: a parent not in use, ask: 'mutation { deleteBrand(key: {id: 4}) { id } }', sql: select deleted from brand where id = 4, gives: 1 }

    - name: a bulk update stays in the scope and follows relations
      ask: 'mutation { updateProductWhere(query: {filters: [{field: "brandName", op: IS_NOT_NULL}]}, atMost: 5, values: {note: "sale"}) { count } }'
      data: { updateProductWhere: { count: 1 } }
      sql: select id, version from product where note = 'sale'
      gives: 1|2
    - name: a dry run
      ask: 'mutation { deleteProductWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 5, dryRun: true) { count } }'
      data: { deleteProductWhere: { count: 2 } }
      sql: select count(*) from product where deleted_at is null
      gives: 3
    - { name: more rows than meant, ask: 'mutation { deleteProductWhere(query: {filters: [{field: "id", op: GT, value: 0}]}, atMost: 1) { count } }', error: { reason: atMost.exceeded } }
    - { name: above the list's cap, ask: 'mutation { deleteProductWhere(query: {filters: [{field: "id", op: EQ, value: 1}]}, atMost: 51) { count } }', error: { reason: atMost.exceeded } }
    - { name: no condition, ask: 'mutation { deleteProductWhere(query: {}, atMost: 5) { count } }', error: { reason: query.empty } }
    - { name: an empty group, ask: 'mutation { deleteProductWhere(query: {group: {filters: [{field: "id", op: GT, value: 0}], groups: [{}]}}, atMost: 5) { count } }', error: { reason: query.empty } }
    - name: an unsent variable does not widen a delete
      ask: 'mutation($n: FilterValue) { deleteProductWhere(query: {filters: [{field: "id", op: GT, value: 0}, {field: "name", op: EQ, value: $n}]}, atMost: 5) { count } }'
      error: { reason: value.empty }
