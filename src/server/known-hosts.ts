import { isIP } from 'node:net';

export type HostCheck = (header: string | undefined) => boolean;

/**
 * A web page can point its own name at 127.0.0.1, and then read a local server as its own origin. Its requests still
 * carry that name, so a server that has nothing but loopback to protect it answers only to names that it knows.
 */
export function knownHosts(names: readonly string[]): HostCheck {
  const known = new Set(names.map((name) => name.toLowerCase()));
  return (header = 'localhost') => {
    const name = header
      .toLowerCase()
      .replace(/:\d*$/, '')
      .replace(/^\[|[\].]$/g, '');
    // Public DNS gives no one a name without a dot.
    return known.has(name) || !name.includes('.') || name.endsWith('.localhost') || isIP(name) > 0;
  };
}
