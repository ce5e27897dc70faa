import { createHmac } from 'node:crypto';
import type { Environment } from './connect.js';
import type { Config } from './file/config-shape.js';
import type { Problems } from './file/problems.js';

export interface Secrets {
  jwt: string | undefined;
  cursor: string | undefined;
}

export function readSecrets(config: Config, env: Environment, problems: Problems): Secrets {
  const required = (variable: string | undefined, key: string): string | undefined => {
    if (variable === undefined) return undefined;
    const value = env[variable];
    if (typeof value === 'string' && value.trim() !== '') return value;
    problems.addSentence(`Set the environment variable ${variable}, which "${key}" names, to the secret.`);
    return undefined;
  };
  const jwt = required(config.auth?.jwt.secretEnv, 'auth.jwt.secretEnv');
  const cursor =
    required(config.cursorSecretEnv, 'cursorSecretEnv') ??
    (env.CURSOR_SECRET?.trim() ? env.CURSOR_SECRET : undefined) ??
    (jwt && createHmac('sha256', jwt).update('querygate cursors').digest('hex'));
  return { jwt, cursor };
}
