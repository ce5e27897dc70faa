version: 1

types:
  Payment: { table: payment, fields: [id, reference, amount, status, note] }

lists:
  paymentPage:
    type: Payment
    record: payment
    writes:
      create: { fields: [reference, amount, status, note] }
      update: { fields: [reference, amount, status, note] }
