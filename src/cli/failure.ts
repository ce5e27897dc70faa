import { StartupError } from '../config/startup-error.js';

const URL_PASSWORD = /(\w+:\/\/[^\s:/@]*:)\S*@/g;
const PASSWORD_PARAMETER = /(password=)[^\s&]+/gi;

export function describeFailure(error: unknown, env: NodeJS.ProcessEnv): string {
  if (error instanceof StartupError) return error.message;
  const { message, code, name }: NodeJS.ErrnoException = error instanceof Error ? error : new Error(String(error));
  const text = (message || code || name).replace(URL_PASSWORD, '$1***@').replace(PASSWORD_PARAMETER, '$1***');
  return env.PGPASSWORD ? text.replaceAll(env.PGPASSWORD, '***') : text;
}
