version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
cors: { origins: ['*'] }
types:
  Brand:
    table: brand
    fields: [code, id, name]
    relations: { products: { type: Product, foreignColumn: brand_code } }
  Product:
    table: product
    version: version
    fields:
      id:
      sku:
      name:
      note:
      price:
      cost: { roles: [admin] }
      stock: { rules: { min: 0 } }
      contact: { mask: { as: phone, exceptRoles: [admin] } }
      pin: { writeOnly: true }
      state:
      active:
      tags:
      attrs:
      born:
      seen:
      version:
    relations:
      brand: { type: Brand, column: brand_code }
      colours: { type: Colour, through: product_colour }
      sizes: { type: Size, foreignColumn: product_id, onDelete: cascade }
  Colour: { table: colour, fields: [id, name] }
  Size:
    table: size
    version: rev
    fields: [id, label, width, rev, productId]
    relations: { product: { type: Product, column: product_id } }
  Shelf: { table: shelf, fields: [aisle, place, load] }
  Event: { table: event, fields: [id, title] }
  Memo:
    table: memo
    fields: [id, body, days, hour, brandCode]
    relations: { brand: { type: Brand, column: brand_code } }
  Counter: { table: counter, fields: [id, n] }
lists:
  productPage:
    type: Product
    record: product
    filters:
      id: all
      sku: [EQ]
      name: all
      note: all
      price: all
      stock: [GE]
      state: all
      active: [EQ]
      tags: [HAS, HAS_ANY, HAS_ALL]
      attrs: [CONTAINS]
      born: all
      seen: all
      brandName: { path: brand.name, ops: all }
      brandCode: { path: brand.code, ops: all }
      colourId: { path: colours.id, ops: all }
    relations:
      sizes: { filters: { label: all, width: all } }
    orders: [id, price, brand.name]
    keyword: [name, sku]
    writes:
      create:
        fields: [sku, name, note, price, cost, stock, pin, state, active, born, seen, brand, colours]
        children: { sizes: { fields: [label, width] } }
      update:
        fields: [name, note, price, cost, stock, contact, pin, state, active, tags, attrs, born, seen, brand, colours]
        children: { sizes: { fields: [label, width] } }
      delete: {}
  brandPage:
    type: Brand
    record: brand
    filters: { code: all, id: all }
    orders: [code, id]
    writes: { create: { fields: [code, id, name] }, update: { fields: [id, name] }, delete: { roles: [admin] } }
  shelfPage:
    type: Shelf
    record: shelf
    filters: { aisle: all, place: all }
    orders: [aisle, place]
    writes: { create: { fields: [aisle, place, load] }, update: { fields: [load] }, delete: {} }
  shelfViewPage: { type: Shelf, filters: { aisle: [EQ], place: [EQ] } }
  eventPage: { type: Event, record: event, filters: { id: all }, writes: { update: { fields: [title] } } }
  counterPage:
    type: Counter
    record: counter
    filters: { id: all }
    limits: { size: 20, inSize: 15 }
    writes: { delete: {} }
  bulkCounterPage:
    type: Counter
    record: bulkCounter
    filters: { id: all }
    writes: { delete: {}, where: { atMost: 200 } }
  plainCounterPage: { type: Counter, record: plainCounter }
  memoPage:
    type: Memo
    record: memo
    filters: { brandCode: { ops: all, ignoreCase: true } }
    orders: [body]
    defaultOrder: [{ column: body }]
    writes: { update: { fields: [body, days, hour, brandCode] } }
  crossedPage:
    type: Size
    record: crossed
    filters: { id: { path: productId, ops: all } }
    orders: [{ name: label, path: width }]
    writes: { delete: {} }
  sizePage: { type: Size, filters: { productId: all } }
  secretPage: { type: Colour, roles: [admin] }
