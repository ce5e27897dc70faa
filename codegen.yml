schema: schema.graphql
generates:
  test/generated/lists.ts:
    # A project that installs querygate names this plugin `querygate/codegen`.
    plugins: [./dist/codegen/index.js]
  test/generated/operations.ts:
    documents: test/operations/*.graphql
    plugins: [typescript-operations, typed-document-node]
    config:
      useTypeImports: true
      scalars: { SafeInt: number, FilterValue: unknown, JSON: unknown, DateTimeISO: string }
