import { Field as TypeGraphqlField } from 'type-graphql';
import type { FieldOptions } from 'type-graphql';

export type TypeFunction = NonNullable<Parameters<typeof TypeGraphqlField>[0]>;

/** TypeGraphQL's `Field`, unmoved by an application's `nullableByDefault`: these types are the same everywhere. */
export function Field(type: TypeFunction, options?: FieldOptions): PropertyDecorator & MethodDecorator {
  return TypeGraphqlField(type, { nullable: false, ...options });
}
