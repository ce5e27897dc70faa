import { IANAZone } from 'luxon';
import { z } from 'zod';
import type { LimitsOptions } from '../../index.js';
import { count, graphqlName, section, text, variableName } from './common-shapes.js';
import { listShape } from './list-shape.js';
import { typeShape } from './type-shape.js';
import { writeEntries } from './writes-shape.js';

const settingName = z.string().regex(/^[A-Za-z_]\w*(\.[A-Za-z_]\w*)+$/, 'Use a name with a dot, such as app.tenant.');

const webUrl = z
  .string()
  .refine((url) => /^https?:\/\//i.test(url) && URL.canParse(url), 'Give a URL that starts with https://.');

const origin = z
  .string()
  .refine(
    (url) => url === '*' || (URL.canParse(url) && /^[a-z][\w+.-]*:\/\/[^/?#*@]+\/?$/i.test(url)),
    'Give a scheme and host with no path, such as https://app.example.com, or "*".',
  )
  .transform((url) => (url === '*' ? url : `${new URL(url).protocol}//${new URL(url).host}`));

const auth = z.strictObject({
  jwt: z
    .strictObject({
      secretEnv: variableName.optional().describe('The environment variable that holds the shared secret.'),
      jwksUrl: webUrl.optional().describe('Where the public keys are, in place of a secret.'),
      issuer: text.optional().describe('The `iss` that a token must have.'),
      audience: text.optional().describe('The `aud` that a token must have.'),
      clockSkewSeconds: count(0, 600).optional().describe('The leeway for `exp` and `nbf`; 5 by default.'),
    })
    .describe('How bearer tokens are verified.'),
  rolesClaim: text
    .optional()
    .describe("The claim that holds the caller's roles, as a list or with spaces between; `roles` by default."),
  rowLevelSecurity: z
    .strictObject({
      role: text.optional().describe('The PostgreSQL role that statements run as.'),
      settings: z.record(settingName, text).optional().describe('PostgreSQL settings, each with the claim it takes.'),
    })
    .optional()
    .describe("Passes claims to PostgreSQL's own policies."),
});

const database = z.strictObject({
  urlEnv: variableName.describe('The environment variable that holds its URL.'),
  replicaUrlsEnv: variableName.optional().describe("The variable that holds its replicas' URLs, comma-separated."),
});

export const configShape = z
  .strictObject({
    $schema: z.string().optional().describe('Tells editors where this schema is.'),
    version: count(1, 1).describe('The version of the file format: 1.'),
    timeZone: z
      .string()
      .refine((zone) => IANAZone.isValidZone(zone), 'Give an IANA time zone, such as UTC or Europe/Berlin.')
      .optional()
      .describe('For times without an offset and `timestamp` columns; UTC by default.'),
    timeoutMs: count(1).optional().describe('How long one statement may run, unless its list says otherwise.'),
    auth: auth.optional().describe('With this, every list needs a valid token unless it is `public`.'),
    anonymousWrites: z.boolean().optional().describe('Lets `serve` offer writes beyond loopback with no `auth`.'),
    databases: z.record(graphqlName, database).optional().describe('Databases besides DATABASE_URL.'),
    routing: z
      .strictObject({
        claim: text.describe("The claim that names the caller's tenant."),
        schema: z
          .string()
          .regex(/^[^{}]*\{\}[^{}]*$/, 'Put {} where the claim goes, once, as in "org_{}".')
          .optional()
          .describe("A tenant's schema, with `{}` for the claim."),
        template: text.optional().describe('The schema that types are read from.'),
        databases: z
          .record(z.string(), text)
          .optional()
          .describe("Values of the claim, each with its database's name."),
      })
      .optional()
      .describe('A schema or a database for each tenant.'),
    pool: z
      .strictObject({
        size: count(1).optional().describe('The most connections to each database and replica.'),
        waitMs: count(1).optional().describe('How long a request may wait for a connection.'),
      })
      .optional()
      .describe('The connection pools.'),
    prepare: z
      .boolean()
      .optional()
      .describe('With false, no prepared statements are used: for a pooler in transaction mode.'),
    cursorSecretEnv: variableName.optional().describe('The environment variable that holds the key for cursors.'),
    cors: z
      .strictObject({ origins: z.array(origin).describe('The origins that browsers may call from.') })
      .optional()
      .describe('Cross-origin requests; none by default.'),
    hosts: z
      .array(z.string().regex(/^[\w.-]+$/, 'Expected a host name with no scheme or port, such as admin.example.com.'))
      .optional()
      .describe('On loopback with no auth, the host names to answer to besides localhost, as behind a proxy.'),
    explorer: z.boolean().optional().describe('Whether /explorer is served; by default only on a loopback host.'),
    slowStatementMs: count(0).optional().describe('A statement that takes longer is logged.'),
    logStatements: z.boolean().optional().describe('Logs every statement with its time and without its values.'),
    limits: z
      .strictObject({
        bodyBytes: count(1).optional().describe("The size of a request's body."),
        nesting: count(1).optional().describe('Nesting of JSON and of the document.'),
        depth: count(1).optional().describe('Depth of the selection.'),
        aliases: count(0).optional().describe('Aliases in a document.'),
        tokens: count(1).optional().describe('Names, values and punctuation marks in a document.'),
        selections: count(1).optional().describe('Fields and fragments in a document, with fragments expanded.'),
        repeats: count(1).optional().describe('Copies of one field that merge at one place in the result.'),
        replyBytes: count(1).optional().describe('The size of a reply. A larger one is refused before it is read.'),
      } satisfies Record<keyof LimitsOptions | 'bodyBytes', z.ZodType>)
      .optional()
      .describe('Bounds on an HTTP request and its reply.'),
    accept: section(z.record(text, z.array(text)))
      .optional()
      .describe('Warnings that are meant: each kind with its places, as `check` prints them.'),
    types: z.record(graphqlName, typeShape).describe('The GraphQL types, each over a table or view.'),
    lists: z.record(graphqlName, listShape).describe('The fields of Query, each with its whitelist.'),
  })
  .meta({ title: 'querygate configuration' });

export type Config = z.output<typeof configShape>;

export function hasWrites({ lists }: Config): boolean {
  return Object.values(lists).some(({ writes }) => writeEntries(writes).length > 0);
}

/** The content of config.schema.json. */
export function jsonSchema(): object {
  return z.toJSONSchema(configShape, { io: 'input', target: 'draft-7' });
}
