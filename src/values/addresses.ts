import { isIP } from 'node:net';
import type { Converter } from './converter.js';

/** The address as one number, and how many bits it has. */
function bitsOf(address: string): [bigint, number] {
  if (!address.includes(':')) return [address.split('.').reduce((bits, byte) => (bits << 8n) | BigInt(byte), 0n), 32];
  // The URL parser writes an IPv4 tail as two more groups.
  const [head = [], tail = []] = new URL(`http://[${address}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return [groups.reduce((bits, group) => (bits << 16n) | BigInt(`0x${group}`), 0n), 128];
}

function network(expected: string, takesHost: boolean): Converter {
  return {
    type: 'NETWORK',
    expected,
    convert(value) {
      const text = String(value).trim().toLowerCase();
      const [, address = '', prefix] = /^([\d.:a-f]+)(?:\/(0|[1-9]\d{0,2}))?$/.exec(text) ?? [];
      if (isIP(address) === 0) return undefined;
      const [bits, width] = bitsOf(address);
      const hostBits = width - Number(prefix ?? width);
      return hostBits >= 0 && (takesHost || BigInt.asUintN(hostBits, bits) === 0n) ? text : undefined;
    },
  };
}

export const inet = network('an IP address such as 10.1.0.9 or 2001:db8::1, with a /prefix or none', true);
export const cidr = network('a network such as 10.1.0.0/16, with no bit set beyond its prefix', false);

export function macAddress(...lengths: number[]): Converter {
  return {
    type: 'MAC_ADDRESS',
    expected: 'a MAC address such as 08:00:2b:01:02:03',
    convert(value) {
      const text = typeof value === 'string' ? value.trim().toLowerCase() : '';
      const bytes = /^[\da-f]{2}(?:[:.-]?[\da-f]{2})+$/.test(text) ? (text.match(/[\da-f]{2}/g) ?? []) : [];
      return lengths.includes(bytes.length) ? bytes.join(':') : undefined;
    },
  };
}

export const bits: Converter = {
  type: 'BITS',
  // A number would have lost its leading zeros.
  expected: 'a string of 0 and 1',
  convert: (value) => (typeof value === 'string' && /^[01]+$/.test(value.trim()) ? value.trim() : undefined),
};
