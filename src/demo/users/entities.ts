import { EntitySchema } from '@mikro-orm/core';
import { Field, Int, ObjectType, registerEnumType } from 'type-graphql';

export enum RegisterType {
  PHONE = 'PHONE',
  EMAIL = 'EMAIL',
  WECHAT = 'WECHAT',
}
registerEnumType(RegisterType, { name: 'RegisterType' });

@ObjectType()
export class UserInfo {
  id!: number;
  user!: User;
  @Field(() => String) name!: string;
  @Field(() => RegisterType) registerType!: RegisterType;
  @Field(() => String, { description: 'What the user signs in with.' }) identity!: string;
  @Field(() => String, { description: 'The kind of account: customer, staff or partner.' }) discriminator!: string;
}

@ObjectType()
export class User {
  @Field(() => Int) id!: number;
  @Field(() => String) phone!: string;
  @Field(() => Date) createdTime!: Date;
  @Field(() => UserInfo, { nullable: true }) info?: UserInfo;
}

export const userEntities = [
  new EntitySchema({
    class: User,
    tableName: 'app_user',
    properties: {
      id: { type: 'integer', primary: true },
      phone: { type: 'text' },
      createdTime: { type: 'Date' },
      info: { kind: '1:1', entity: () => UserInfo, mappedBy: 'user' },
    },
  }),
  new EntitySchema({
    class: UserInfo,
    properties: {
      id: { type: 'integer', primary: true },
      user: { kind: '1:1', entity: () => User, owner: true, inversedBy: 'info' },
      name: { type: 'text' },
      registerType: { enum: true, items: () => RegisterType },
      identity: { type: 'text' },
      discriminator: { type: 'text' },
    },
  }),
];
