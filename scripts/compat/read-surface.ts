import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, print, visit } from 'graphql';
import pg from 'pg';
import { format } from 'prettier';

/** What users of a checkout can depend on, without its prose: texts by file name. */
export type Surface = ReadonlyMap<string, string>;

type Entry = [name: string, text: string];

const FIXTURE = 'fixture.sql';

function read(...path: string[]): string {
  return readFileSync(join(...path), 'utf8').replaceAll('\r\n', '\n');
}

function filesEnding(folder: string, ending: string): string[] {
  return readdirSync(folder).filter((name) => name.endsWith(ending));
}

function bareSdl(sdl: string): string {
  const withoutDescriptions = visit(parse(sdl), {
    StringValue: (_node, key) => (key === 'description' ? null : undefined),
  });
  return `${print(withoutDescriptions)}\n`;
}

function bareJson(value: unknown): Promise<string> {
  const isProse = (key: string, member: unknown): boolean => key === 'description' && typeof member === 'string';
  const text = JSON.stringify(value, (key, member: unknown) => (isProse(key, member) ? undefined : member));
  return format(text, { parser: 'json', printWidth: 120 });
}

/** The declarations in one of API Extractor's reports, as a module that compiles. */
export function declarationsOf(report: string): string {
  const code = /^```ts\n(.*)^```/ms.exec(report)?.[1];
  if (code === undefined) throw new Error('An API report has no TypeScript block.');
  return code
    .replace(/^\s*(\/\/.*)?\n/gm, '')
    .replace(/^(export )?(?=(abstract class|class|const|enum|function|let|namespace) )/gm, '$1declare ');
}

function runCommand(checkout: string, nodeArgs: string[], args: string[], env: NodeJS.ProcessEnv = {}): string {
  const command = [...nodeArgs, join(checkout, 'dist/cli/main.js'), ...args];
  return execFileSync(process.execPath, command, { env, encoding: 'utf8', stdio: 'pipe' });
}

/** Each configuration file in `cases`, and the schema that the checkout gives it. */
async function readConfigured(checkout: string, cases: string): Promise<Entry[]> {
  const built = new URL('../../dist/embedded/index.js', import.meta.url).href;
  const { startEmbeddedPostgres } = (await import(built)) as typeof import('../../src/embedded/index.ts');
  const postgres = await startEmbeddedPostgres();
  try {
    const fixture = read(cases, FIXTURE);
    const client = new pg.Client(postgres.url);
    await client.connect();
    await client.query(fixture).finally(() => client.end());
    const env = { DATABASE_URL: postgres.url, JWT_SECRET: 'no token is ever checked against this' };
    const configured = filesEnding(cases, '.yaml').flatMap((name): Entry[] => [
      [name, read(cases, name)],
      [`${name}.graphql`, bareSdl(runCommand(checkout, [], ['schema', '--config', join(cases, name)], env))],
    ]);
    return [[FIXTURE, fixture], ...configured];
  } finally {
    await postgres.stop();
  }
}

export async function readSurface(checkout: string, cases: string): Promise<Surface> {
  const { exports, bin } = JSON.parse(read(checkout, 'package.json')) as Record<string, unknown>;
  const commands = runCommand(checkout, ['--import', new URL('print-commands.ts', import.meta.url).href], []);
  return new Map([
    ['schema.graphql', bareSdl(read(checkout, 'schema.graphql'))],
    ['config.schema.json', await bareJson(JSON.parse(read(checkout, 'config.schema.json')))],
    ['entry-points.json', await bareJson({ exports, bin })],
    ['commands.json', await bareJson(JSON.parse(commands))],
    ...filesEnding(join(checkout, 'docs/api'), '.api.md').map((name): Entry => [
      name.replace(/md$/, 'ts'),
      declarationsOf(read(checkout, 'docs/api', name)),
    ]),
    ...(await readConfigured(checkout, cases)),
  ]);
}

/** The recorded surfaces, by the commit of each release. */
export function readReleases(folder: string): Map<string, Surface> {
  const recorded = (commit: string): Surface =>
    new Map(readdirSync(join(folder, commit)).map((name) => [name, read(folder, commit, name)]));
  return new Map(readdirSync(folder).map((commit) => [commit, recorded(commit)]));
}
