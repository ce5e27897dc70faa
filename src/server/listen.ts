import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { AddressInfo, Server } from 'node:net';
import { StartupError } from '../config/startup-error.js';

export interface Address {
  /** Such as `http://127.0.0.1:4000`. */
  origin: string;
  loopback: boolean;
}

export async function listen(server: Server, port: number, host: string): Promise<Address> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new StartupError(problemOf((error as NodeJS.ErrnoException).code, port, host));
  }
  const bound = server.address() as AddressInfo;
  return {
    origin: `http://${isIPv6(host) ? `[${host}]` : host}:${bound.port}`,
    loopback: /^((::ffff:)?127\.|::1$)/.test(bound.address),
  };
}

function problemOf(code: string | undefined, port: number, host: string): string {
  switch (code) {
    case 'EADDRINUSE':
      return `Port ${port} on ${host} is already in use; choose another with --port.`;
    case 'EACCES':
      return `This user may not listen on port ${port}; choose one above 1023 with --port.`;
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return `"${host}" is not an address of this machine; check --host.`;
    default:
      return `Cannot listen on port ${port} of ${host} (${code ?? 'unknown error'}).`;
  }
}
