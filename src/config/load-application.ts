import { auditConfig } from './audit/audit-config.js';
import { describeReach } from './audit/describe-reach.js';
import { buildSchema } from './build-schema.js';
import type { BuiltSchema } from './build-schema.js';
import type { Environment } from './connect.js';
import { resolveEncrypted } from './encrypt/check-encrypted.js';
import { withoutLeftovers } from './entities/leftovers.js';
import { hasWrites } from './file/config-shape.js';
import type { Config } from './file/config-shape.js';
import type { Warning } from './file/problems.js';
import { readConfig } from './file/read-config.js';
import type { ReadFile } from './file/word-files.js';
import { checkAccess, checkJoinTables, checkRowSecurity } from './model/check-access.js';
import type { TypeModel } from './model/model.js';
import { checkDictionaries } from './model/resolve-dictionary.js';
import { takePoolShare } from './pool-share.js';
import type { PoolShare } from './pool-share.js';
import { readDatabases } from './read-databases.js';
import { readSecrets } from './secrets.js';

const EXAMPLE_FIELDS = 8;

export interface Application extends BuiltSchema {
  settings: Pick<Config, 'explorer' | 'hosts' | 'slowStatementMs' | 'logStatements' | 'limits'> & {
    auth?: {
      jwt: { secret?: string; jwksUrl?: string; issuer?: string; audience?: string; clockSkewSeconds?: number };
      rolesClaim?: string;
      knownRoles: string[];
    };
    corsOrigins?: string[];
    needsLoopback: boolean;
  };
  example?: { document: string; variables: object };
  warnings: Warning[];
  /** What each list can reach, and for whom. */
  describeReach(): string;
}

/** For one of several workers. */
export interface LoadOptions {
  read?: ReadFile;
  share?: PoolShare;
}

/** Throws one StartupError with everything that is wrong. Nothing is left open when it does. */
export async function loadApplication(
  file: string,
  env: Environment,
  { read, share }: LoadOptions = {},
): Promise<Application> {
  const { config, problems } = await readConfig(file, read);
  if (share) takePoolShare(config, share, problems);
  checkAccess(config, problems);
  const secrets = readSecrets(config, env, problems);
  const sources = await readDatabases(config, env, problems);
  const types = sources.flatMap((source) => source.types);
  resolveEncrypted(types, env, problems);
  checkDictionaries(types, problems);
  checkJoinTables(types, problems);
  checkRowSecurity(config, types, problems);
  const built = await withoutLeftovers(() => buildSchema(config, sources, secrets.cursor, problems));
  auditConfig(config, sources, problems);
  problems.accept(config.accept);

  const { auth, cors, explorer, hosts, slowStatementMs, limits } = config;
  const { jwksUrl, issuer, audience, clockSkewSeconds } = auth?.jwt ?? {};
  return {
    ...built,
    settings: {
      auth: auth && {
        jwt: { secret: secrets.jwt, jwksUrl, issuer, audience, clockSkewSeconds },
        rolesClaim: auth.rolesClaim,
        knownRoles: rolesIn(config),
      },
      corsOrigins: cors?.origins,
      needsLoopback: hasWrites(config) && !auth && !config.anonymousWrites,
      explorer,
      hosts,
      slowStatementMs,
      logStatements: config.logStatements,
      limits,
    },
    example: exampleOf(config, types),
    warnings: problems.warnings,
    describeReach: () => describeReach(config, types),
  };
}

/** Every role that a part of the configuration names, at any depth. */
function rolesIn(part: unknown): string[] {
  if (typeof part !== 'object' || part === null) return [];
  return Object.entries(part).flatMap(([key, value]: [string, unknown]) =>
    (key === 'roles' || key === 'exceptRoles') && Array.isArray(value)
      ? value.filter((role) => typeof role === 'string')
      : rolesIn(value),
  );
}

/** The first list that asks least of its caller, with the fields that any caller may select. */
function exampleOf(config: Config, types: readonly TypeModel[]): Application['example'] {
  const lists = Object.entries(config.lists);
  const chosen = lists.find(([, list]) => list.public) ?? lists.find(([, list]) => !list.roles) ?? lists[0];
  if (!chosen) return undefined;
  const [name, list] = chosen;
  const fields =
    types
      .find((type) => type.name === list.type)
      ?.fields.filter(({ config: { roles, writeOnly } }) => !roles && !writeOnly) ?? [];
  const selected = fields.length > 0 ? fields.slice(0, EXAMPLE_FIELDS).map((field) => field.name) : ['__typename'];
  const lines = [
    'query Example($request: BasePageRequest) {',
    `  ${name}(request: $request) {`,
    '    records {',
    ...selected.map((field) => `      ${field}`),
    '    }',
    '    hasNext',
    '  }',
    '}',
  ];
  return { document: `${lines.join('\n')}\n`, variables: { request: { page: 1 } } };
}
