version: 1

auth:
  jwt: { secretEnv: JWT_SECRET }
  rowLevelSecurity: { role: querygate_bench_reader, settings: { app.account: account } }

types:
  Account: { table: account, fields: [id, name, region] }
  Invoice:
    table: invoice
    fields: [id, number, title, status, amount, issuedAt]
    relations:
      account: { type: Account, column: account_id }

lists:
  invoicePage: { type: Invoice, filters: { status: all }, orders: [id, issuedAt] }
