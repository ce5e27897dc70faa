version: 1

auth:
  jwt: { secretEnv: JWT_SECRET }

types:
  Account: { table: account, fields: [id, name, region] }
  Invoice:
    table: invoice
    scope: [{ column: account_id, claim: account }]
    fields:
      id:
      number: { mask: { as: bankCard, exceptRoles: [admin] } }
      title:
      status:
      amount:
      issuedAt:
    relations:
      account: { type: Account, column: account_id }

lists:
  invoicePage: { type: Invoice, filters: { status: all }, orders: [id, issuedAt] }
