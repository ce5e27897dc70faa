version: 1

types:
  Account: { table: account, fields: [id, name, region] }
  Invoice:
    table: invoice
    fields: [id, accountId, number, title, status, priority, amount, paid, issuedAt, dueOn, note]
    relations:
      account: { type: Account, column: account_id }
      lines: { type: Line, foreignColumn: invoice_id }
  Line: { table: invoice_line, fields: [id, sku, quantity, price] }

lists:
  invoicePage:
    type: Invoice
    filters:
      id: all
      accountId: [EQ]
      accountName: { path: account.name, ops: [EQ] }
      title: all
      status: all
      priority: all
      amount: all
      paid: [EQ]
      issuedAt: all
      dueOn: all
      note: all
    relations:
      lines: { filters: { sku: [EQ], quantity: [GE] } }
    orders: [id, number, title, status, priority, amount, issuedAt, dueOn]
