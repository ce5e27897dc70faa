import { buildSchema } from 'graphql';
import { describeWhitelist } from '../../src/request/description.js';
import { ACTION_DESCRIPTION, REQUIRED_DESCRIPTION } from '../../src/request/writes.js';
import { people } from './sample-whitelist.js';

/** Inputs of the kinds that the demo lacks. `createOther` and `dustShelfPerson` belong to no list. */
export const writesSchema = buildSchema(`
  scalar JSON
  scalar FilterValue
  scalar Money
  scalar Odd
  enum Kind { STAFF GUEST }
  input BasePageRequest { page: Int }
  "Send every field."
  input PersonKey { id: Int }
  "Send every field."
  input ShelfKey { aisle: Int, place: String }
  input PersonTagsCreate { id: Int, version: FilterValue, label: String!, shelf: ShelfKey }
  input PersonCreate { kind: Kind!, extra: JSON, pay: Money, odd: Odd, scores: [Int], tags: [PersonTagsCreate!] }
  input PersonHire { kind: Kind, note: String }
  input Why { text: String!, because: Why }
  type Query {
    ${JSON.stringify(describeWhitelist(people))}
    people(request: BasePageRequest): Int
    "One record of \`people\`."
    person(key: PersonKey!): Int
  }
  type Mutation {
    createPerson(values: PersonCreate!): Int
    deletePerson(key: PersonKey!, version: FilterValue, why: Why, notify: Boolean! = true): Int
    "${ACTION_DESCRIPTION}"
    hirePerson(key: PersonKey!, version: FilterValue, "${REQUIRED_DESCRIPTION}kind" values: PersonHire): Int
    "${ACTION_DESCRIPTION}"
    greetPersonMany(keys: [PersonKey!]!): Int
    "${ACTION_DESCRIPTION}"
    dustShelfPerson(key: ShelfKey!): Int
    createOther(values: PersonCreate!): Int
  }`);
