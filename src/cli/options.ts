import { existsSync } from 'node:fs';
import { InvalidArgumentError, Option } from 'commander';
import type { Application } from '../config/load-application.js';

export interface ConfigFlags {
  config?: string;
}

export interface ListenFlags {
  port: number;
  host: string;
}

const DEFAULT_CONFIG = 'querygate.yaml';
const OTHER_DEFAULT_CONFIGS = ['querygate.yml', 'querygate.json'];

export function configOption(): Option {
  const defaults = [DEFAULT_CONFIG, ...OTHER_DEFAULT_CONFIGS].join(', ');
  return new Option('--config <file>', `the configuration file (default: the first of ${defaults})`);
}

export function portOption(): Option {
  return new Option('--port <port>', 'the port to listen on; 0 picks a free one').default(4000).argParser((text) => {
    if (/^\s*\d{1,5}\s*$/.test(text) && Number(text) <= 65535) return Number(text);
    throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
  });
}

export function hostOption(): Option {
  return new Option('--host <host>', 'the address to listen on').default('127.0.0.1').argParser((text) => {
    const host = text.trim().replace(/^\[(.*)]$/, '$1');
    // Node takes an empty host, such as an unset shell variable, to mean every interface.
    if (host === '') throw new InvalidArgumentError('Give an address, such as 127.0.0.1 or 0.0.0.0.');
    return host;
  });
}

export function configFile({ config }: ConfigFlags): string {
  return config ?? [DEFAULT_CONFIG, ...OTHER_DEFAULT_CONFIGS].find((file) => existsSync(file)) ?? DEFAULT_CONFIG;
}

export async function loadConfigured(flags: ConfigFlags): Promise<Application> {
  const { loadApplication } = await import('../config/index.js');
  return loadApplication(configFile(flags), process.env);
}

export async function closeDatabases({ databases }: Application): Promise<void> {
  await Promise.all(databases.map(({ orm }) => orm.close(true)));
}
