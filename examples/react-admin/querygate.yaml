version: 1
cors: { origins: [http://127.0.0.1:5173] }
types:
  Author: { table: author, fields: [id, name] }
  Book:
    table: book
    softDelete: { column: is_deleted, active: false }
    fields: { id, title, price: { rules: { min: 0 } }, authorId }
    relations: { author: { type: Author, column: author_id } }
lists:
  authorPage: { type: Author, record: author, filters: { id: all }, orders: [id], keyword: [name] }
  bookPage:
    type: Book
    record: book
    filters: { id: all, title: all }
    orders: [id, title, price, author.name]
    keyword: [title]
    writes:
      create: { fields: [title, price, authorId] }
      update: { fields: [title, price, authorId] }
      delete: {}
