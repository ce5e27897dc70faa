import type { Input } from '../api/list-info.js';

const KINDS: Partial<Record<Input['type'], string>> = {
  INTEGER: 'whole number',
  LONG: 'whole number',
  DECIMAL: 'number',
  FLOAT: 'number',
  MONEY: 'amount',
  UUID: 'UUID',
  TIME: 'time, as 13:30',
  INTERVAL: 'interval, as 90 minutes',
  NETWORK: 'address, as 10.1.0.9',
  MAC_ADDRESS: 'address, as 08:00:2b:01:02:03',
  BITS: 'bits, as 0101',
};

const CONTAINERS: Partial<Record<NonNullable<Input['container']>, string>> = {
  JSON: 'JSON',
  RANGE: 'range, as [low,high)',
  HSTORE: 'pairs, as "key"=>"value"',
};

function span(least: string | number | null, most: string | number | null, unit = ''): string | undefined {
  if (least !== null && most !== null) return `${least} to ${most}${unit}`;
  if (least !== null) return `at least ${least}${unit}`;
  return most === null ? undefined : `at most ${most}${unit}`;
}

/** What a field takes, in words. The server is the one to enforce it. */
export function hintOf({ type, container, choices, rules, masked, writeOnly }: Input): string {
  const parts = [
    container ? CONTAINERS[container] : !choices && KINDS[type],
    span(rules.min, rules.max),
    span(rules.minLength, rules.maxLength, ' characters'),
    type === 'DECIMAL' && rules.scale !== null && rules.scale > 0 && `up to ${rules.scale} decimals`,
    rules.pattern !== null && `matching ${rules.pattern}`,
    masked && 'masked: type the whole value to replace it',
    writeOnly && 'write-only: what is stored is never shown',
  ];
  return parts
    .filter(Boolean)
    .join(', ')
    .replace(/^./, (first) => first.toUpperCase());
}
