version: 1
auth:
  jwt: { secretEnv: JWT_SECRET }
  rolesClaim: roles

types:
  Brand:
    table: brand
    fields: [id, name]
    relations: { products: { type: Product, foreignColumn: brand_id } }
  Colour: { table: colour, fields: [id, name] }
  Product:
    table: product
    softDelete: { column: deleted_at, active: null }
    version: version
    fields:
      id:
      sku: { rules: { pattern: '^[A-Z][0-9]+$' } }
      name:
      note:
      state: { labels: { draft: Not for sale, live: On sale } }
      price:
      serial:
      stock: { rules: { min: 0 } }
      fragile:
      launch:
      shipped:
      attrs:
      tags:
      cost: { roles: [admin] }
      contact: { mask: { as: phone, exceptRoles: [admin] } }
      pin: { writeOnly: true }
      brandId:
      version:
    relations:
      brand: { type: Brand, column: brand_id }
      colours: { type: Colour, through: product_colour, list: colourPage }
      sizes: { type: Size, foreignColumn: product_id }
      shelves: { type: Shelf, foreignColumn: product_id, roles: [admin] }
  Size: { table: size, fields: [id, label, weight] }
  Shelf:
    table: shelf
    fields: [aisle, place]
    relations: { product: { type: Product, column: product_id } }
  Sale: { table: sale, fields: [id, channel, amount, at] }
  Kit:
    table: kit
    fields: [id, name, spec]
    relations: { boxes: { type: Box, foreignColumn: kit_id } }
  Box:
    table: box
    version: version
    fields: [id, name, version]
    relations:
      bolts: { type: Bolt, foreignColumn: box_id }
      seals: { type: Seal, foreignColumn: box_id }
      norms: { type: Norm, through: box_norm }
  Bolt: { table: bolt, version: version, fields: [id, name, version] }
  Seal: { table: seal, fields: { phone: { mask: phone } } }
  Norm: { table: norm, fields: [body, code] }

lists:
  productPage:
    type: Product
    public: true
    record: product
    filters: { id: all, name: all, stock: all, maker: { path: brandId, ops: [EQ] }, shipped: all }
    orders: [id, name]
    keyword: [name]
    writes:
      create:
        fields:
          [
            sku,
            name,
            note,
            state,
            price,
            serial,
            stock,
            fragile,
            launch,
            shipped,
            attrs,
            tags,
            cost,
            pin,
            brandId,
            colours,
          ]
        children: { sizes: { fields: [label, weight] } }
      update:
        fields: [sku, name, note, state, price, shipped, attrs, tags, cost, contact, pin, brandId, colours]
        add: [stock]
        children: { sizes: { fields: [label, weight] } }
      delete: {}
      restore: { roles: [admin] }
      purge: { roles: [admin] }
      where: { atMost: 20 }
  binPage: { type: Product, deleted: only, roles: [admin] }
  brandPage: { type: Brand, public: true, filters: { id: [EQ] }, keyword: [name] }
  colourPage: { type: Colour, public: true, orders: [name] }
  shelfPage:
    type: Shelf
    record: shelf
    writes: { create: { fields: [aisle, place, product] }, update: { fields: [product] }, delete: {} }
  salePage:
    type: Sale
    public: true
    filters: { channel: all, at: all }
    facets: [channel, at]
    metrics: { amount: [SUM, AVG] }
  kitPage:
    type: Kit
    record: kit
    writes:
      update:
        fields: [name, spec]
        children:
          { boxes: { fields: [name, norms], children: { bolts: { fields: [name] }, seals: { fields: [phone] } } } }
