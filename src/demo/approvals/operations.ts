/** One request's way through the flow. In a new database, the first request that is created has the id 5001. */
export const approvalOperations = `
# With the applicant's token. Nobody else can read a draft.
mutation Draft {
  createApprovalInstance(values: { title: "Trade fair", amount: "480.00", process: { id: 6 }, department: { id: 3 } }) {
    id
    status
  }
}

# With the applicant's token, and again after a rejection.
mutation Submit($id: Int! = 5001) {
  submitApprovalInstance(key: { id: $id }) {
    status
  }
}

# With each token in turn: who may decide, and why not.
query Waiting {
  approvalInstancePage(
    request: { size: 5, orders: [{ column: "id", direction: DESC }], query: { filters: [{ field: "status", op: EQ, value: PENDING }] } }
  ) {
    records {
      id
      title
      department { name }
      can { approveApprovalInstance { allowed message } }
    }
  }
}

# With the token of the manager of Sales.
mutation Reject($id: Int! = 5001) {
  rejectApprovalInstance(key: { id: $id }, values: { comment: "Name the fair." }) {
    status
    comment
  }
}

# With the token of the manager of Sales.
mutation Approve($id: Int! = 5001) {
  approveApprovalInstance(key: { id: $id }) {
    status
    decidedBy
  }
}

# With each token in turn. The comment is there only for the applicant and the managers above.
query History($id: Int! = 5001) {
  approvalInstance(key: { id: $id }) {
    history {
      records { at actor action changes }
    }
  }
}
`;
