import { describe, expect, test } from '@jest/globals';
import { Command, Option } from 'commander';
import { describeCommand } from '../../scripts/compat/commands.ts';
import { findLosses } from '../../scripts/compat/find-losses.ts';
import { readReleases } from '../../scripts/compat/read-surface.ts';

type Change = [from: string, to: string];

const lossesIn = (name: string, before: string, after: string) =>
  findLosses(new Map([[name, before]]), new Map([[name, after]])).map((loss) => loss.replace(`${name}: `, ''));

/** Each change is made alone to `text`. */
function describeChanges(name: string, text: string, gains: Change[], losses: [...Change, loss: string][]) {
  function lossesAfter(from: string, to: string) {
    expect(text).toContain(from);
    return lossesIn(name, text, text.replace(from, to));
  }
  describe(name, () => {
    test.each(gains)('%s may become %s', (from, to) => expect(lossesAfter(from, to)).toEqual([]));
    test.each(losses)('%s may not become %s', (from, to, loss) =>
      expect(lossesAfter(from, to)).toContainEqual(expect.stringContaining(loss)),
    );
  });
}

const releases = readReleases('test/released');

test.each([...releases])('%s loses nothing against itself, and a file that is gone is a loss', (_, released) => {
  // Equal texts are not compared.
  expect(findLosses(released, new Map([...released].map(([name, text]) => [name, `${text}\n`])))).toEqual([]);
  expect(findLosses(released, new Map())).toEqual([...released.keys()].map((name) => `${name} is gone`));
});

test.each([
  ['schema.graphql', 'updateRoomWhere', 'Mutation.updateRoomWhere was removed'],
  ['writes.yaml.graphql', 'restorePerson', 'Mutation.restorePerson was removed'],
  ['config.schema.json', 'bannedWords', 'bannedWords is gone'],
  ['entry-points.json', './client/providers', 'exports ./client/providers is gone'],
  ['commands.json', '--writes', 'querygate init --writes is gone'],
  ['querygate.api.ts', 'WRITE_UNCERTAIN', 'lost "WRITE_UNCERTAIN"'],
  ['querygate.api.ts', 'unique.conflict', 'lost "unique.conflict"'],
])('in %s, only the later release guards %s', (name, word, loss) => {
  const later = releases.get('d85cd8b')!.get(name)!;
  expect([...releases.get('ff52f14')!.values()].join()).not.toContain(word);
  expect(lossesIn(name, later, later.replaceAll(word, `${word}2`))).toContainEqual(expect.stringContaining(loss));
});

describeChanges(
  'schema.graphql',
  'type Query { page(request: Request, limit: Int = 20): String!, old: Int } input Request { size: Int = 10, op: Op } enum Op { EQ NE }',
  [
    ['NE', 'NE HAS'],
    ['old: Int', 'old: Int!, new(id: ID!): Int'],
    ['op: Op', 'op: Op, not: Boolean = false'],
  ],
  [
    [', old: Int', '', 'Query.old was removed'],
    [' NE', '', 'NE was removed'],
    ['String!', 'String', 'Query.page changed type'],
    ['op: Op', 'op: Op, key: ID!', 'required field key'],
    ['= 20', '= 25', 'Query.page.limit changed from 20 to 25'],
    ['= 10', '= 5', 'Request.size changed from 10 to 5'],
    [' = 10', '', 'Request.size changed from 10 to none'],
  ],
);

describeChanges(
  'config.schema.json',
  `{ "type": "object", "additionalProperties": false, "required": ["size"], "properties": {
      "size": { "type": "integer", "minimum": 1, "maximum": 100 },
      "name": { "type": "string", "pattern": "^a" },
      "mask": { "anyOf": [{ "type": "null" }, { "type": "string", "enum": ["phone", "email"] }] },
      "types": { "type": "object", "additionalProperties": { "type": "boolean" } },
      "where": { "allOf": [{ "$ref": "#/definitions/group" }] } },
    "definitions": { "group": { "type": "object", "properties": {
      "not": { "type": "boolean" }, "groups": { "type": "array", "items": { "$ref": "#/definitions/group" } } }, "additionalProperties": false } } }`,
  [
    ['"size": {', '"more": { "type": "string" }, "size": {'],
    ['"minimum": 1, "maximum": 100', '"minimum": 0'],
    ['"integer"', '"number"'],
    ['"email"', '"email", "name"'],
    ['"phone", "email"]', '"phone"] }, { "const": "email"'],
    ['{ "type": "string", "pattern": "^a" }', '{ "anyOf": [{ "type": "object" }, { "type": "string" }] }'],
    ['["size"]', '[]'],
  ],
  [
    ['"name":', '"title":', '$.name is gone'],
    ['"not":', '"negate":', '$.where.not is gone'],
    ['{ "type": "null" }, ', '', '$.mask no longer takes null'],
    [', "email"', '', '$.mask no longer takes "email"'],
    ['"pattern": "^a"', '"enum": ["a"]', '$.name no longer takes string'],
    ['["size"]', '["size", "name"]', '$.name is newly required'],
    ['"minimum": 1', '"minimum": 2', 'new minimum 2'],
    ['"maximum": 100', '"maximum": 99', 'new maximum 99'],
    ['"type": "array"', '"type": "array", "minItems": 1', '$.where.groups has the new minItems'],
    ['"items": { "$ref": "#/definitions/group" }', '"items": { "type": "string" }', 'groups[] no longer takes object'],
    ['^a', '^ab', 'new pattern'],
    ['"additionalProperties": { "type": "boolean" }', '"additionalProperties": false', '$.types.* is gone'],
    ['"types": {', '"types": { "propertyNames": { "type": "string", "maxLength": 9 },', 'a key of $.types'],
    ['"types": {', '"types": { "properties": { "all": { "type": "string" } },', '$.types.all no longer takes boolean'],
    ['"types": {', '"types": { "not": {},', 'new not'],
  ],
);

describeChanges(
  'entry-points.json',
  '{ "exports": { ".": { "types": "a.d.ts", "default": "a.js" }, "./b.json": "b.json" }, "bin": { "querygate": "c.js" } }',
  [
    ['a.js', 'moved.js'],
    [': "b.json"', ': { "default": "b.json" }, "./more": "more.js"'],
  ],
  [
    ['./b.json', './c.json', 'exports ./b.json is gone'],
    ['"types": "a.d.ts", ', '', 'exports . types is gone'],
    [': "b.json"', ': null', 'exports ./b.json is gone'],
    [': "b.json"', ': { "require": "b.json" }', 'exports ./b.json has no default'],
    ['querygate', 'qg', 'bin querygate is gone'],
  ],
);

describe('commands.json', () => {
  const port = (flags = '-p, --port <port>') => new Option(flags).default(4000);
  const serve = (option = port(), name = 'serve') => new Command(name).addOption(option);
  const text = (command: Command) => JSON.stringify(describeCommand(new Command().addCommand(command)));

  test.each<[string, Command, string[]]>([
    ['a new flag and an optional argument', serve().option('--more').argument('[file]'), []],
    ['an old name kept as an alias', serve(port(), 'run').alias('serve'), []],
    ['a renamed command', serve(port(), 'run'), ['querygate serve is gone']],
    ['a renamed flag', serve(port('-p, --listen <port>')), ['querygate serve --port is gone']],
    ['a lost short flag', serve(port('--port <port>')), ['querygate serve -p is gone']],
    ['a lost value', serve(port('-p, --port')), ['querygate serve --port takes its value differently']],
    ['another default', serve(port().default(80)), ['querygate serve --port has another default']],
    ['fewer values', serve(port().choices(['80'])), ['querygate serve --port takes fewer values']],
    ['a required flag', serve().requiredOption('--key <key>'), ['querygate serve --key is newly required']],
    ['a required argument', serve().argument('<file>'), ['querygate serve argument 1 is newly required']],
  ])('%s', (_, command, losses) => {
    const found = lossesIn('commands.json', text(serve()), text(command));
    expect(found).toEqual(losses.length > 0 ? expect.arrayContaining(losses) : []);
  });
});

describeChanges(
  'sample.api.ts',
  `declare const OPS: readonly ['EQ', 'NE'];
   export type Op = (typeof OPS)[number];
   type Kind = 'records' | 'count';
   interface Report { kind: Kind; rows: number }
   interface Field { roles?: readonly string[] }
   export interface Options { size?: number | null; ops: readonly Op[]; onStatement?: (report: Report) => void }
   export interface Violation { code: 'ERROR'; errno: 4 | 5 }
   export interface Info { name: string; fields: { ops: Op[] }[] }
   export declare class Failure { constructor(violations?: Violation[]); static of(text: string): Failure }
   export declare function describe(options: Options, zone?: string): Promise<Info>;
   export declare function define<T extends object>(type: T, fields: { [K in keyof T]?: Field }): void;
   export interface Builder<S extends { names: string }> { where: <N extends S['names']>(name: N, op: Op) => Builder<S> }`,
  [
    ["'NE'", "'NE', 'HAS'"],
    ["'count'", "'count' | 'write'"],
    ["code: 'ERROR'; errno: 4 | 5", "code: 'ERROR' | 'REFUSED'; errno: 4 | 5 | 6; row?: number"],
    ['4 | 5', 'number'],
    ['name: string', 'name: string; writes: string[]'],
    ['rows: number', 'rows: number; table: string'],
    ['size?: number', 'writes?: object; size?: string | number'],
    ['ops: readonly Op[]', 'ops?: readonly Op[] | null'],
    ['roles?', 'writeOnly?: boolean; roles?'],
    ['zone?: string', 'zone?: string, more?: number'],
    ['<T extends object>', '<T extends object, More = T>'],
    ['function describe', 'function describe(): void; export declare function describe'],
  ],
  [
    ['export type Op', 'type Op', 'Op is no longer exported'],
    ['export declare function describe', 'export declare function explain', 'describe is no longer exported'],
    [
      'declare class Failure { constructor(violations?: Violation[]); static',
      'interface Failure {',
      'no longer a value',
    ],
    ['static of', 'static from', 'Failure.of is gone'],
    ['constructor(violations?:', 'constructor(violations:', 'Failure needs more arguments'],
    [", 'NE'", '', 'Op lost "NE"'],
    [" | 'count'", '', 'Report.kind lost "count"'],
    ['size?: number | null; ', '', 'Options.size is gone'],
    ['size?:', 'size:', 'Options.size is newly required'],
    ['size?:', 'key: string; size?:', 'Options.key is newly required'],
    ['errno:', 'row: number; errno:', 'Violation.row is newly required'],
    ['number | null', 'number', 'Options.size lost null'],
    ['readonly Op[]', 'Op[]', 'Options.ops lost readonly'],
    ['=> void', '=> boolean', 'onStatement must return a value'],
    ['; rows: number', '', 'Report.rows is gone'],
    ['name: string', 'name?: string', 'Info.name may now be undefined'],
    ['name: string', 'name: unknown', 'Info.name may now be unknown'],
    ['name: string', 'name: number', 'Info.name lost string'],
    ['{ ops: Op[] }', '{ op: Op[] }', 'Info.fields.ops is gone'],
    ['Promise<Info>', 'Info', 'describe() lost Promise<Info>'],
    [', zone?: string', '', 'describe(zone) is gone'],
    ['zone?: string', "zone?: 'UTC'", 'describe(zone) lost string'],
    ['zone?:', 'zone:', 'describe needs more arguments'],
    ['roles?', 'groups?', 'Field.roles is gone'],
    ['T extends object', 'T extends { id: number }', 'define<T> lost object'],
    ['T extends object', 'T extends object, More', 'define needs more type arguments'],
    ['op: Op)', "op: 'EQ')", 'Builder.where(op) lost "NE"'],
  ],
);

test('a mapped type may move into a helper, where its constraint has `object` inside', () => {
  const head = "export type Form<L extends { forms: object }, N extends keyof L['forms']>";
  const before = `${head} = { [K in keyof L['forms'][N]]: string };`;
  const after = `type Texts<F> = { [K in keyof F]: string }; ${head} = Texts<L['forms'][N]>;`;
  expect(lossesIn('a.api.ts', before, after)).toEqual([]);
});

test('a report whose types do not resolve is an error', () => {
  expect(() => lossesIn('a.api.ts', 'export type A = 1;', 'export type A = Missing;')).toThrow('does not compile');
});
