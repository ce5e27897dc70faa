import { LRUCache } from 'lru-cache/raw';
import { IANAZone } from 'luxon';

export const DAY_MS = 86_400_000;

// Asking Intl for an offset takes microseconds, which adds up over a page of timestamps.
const offsetsByDay = new LRUCache<string, number>({ max: 20_000 });

export function isTimeZone(name: string): boolean {
  return IANAZone.isValidZone(name);
}

const knownZones = new LRUCache<string, string>({ max: 1000 });

/** One spelling for a zone that a client names, so that no cache grows with its letter case. */
export function zoneNamed(given: string): string | undefined {
  const name = given.trim().toLowerCase();
  if (!knownZones.has(name) && /^[a-z][\w+/-]{0,63}$/.test(name) && isTimeZone(name))
    knownZones.set(name, postgresZone(name));
  return knownZones.get(name);
}

function exactOffset(zone: string, instant: number): number {
  return Math.round(IANAZone.create(zone).offset(instant) * 60) * 1000;
}

function offsetOnDay(zone: string, day: number): number {
  const key = `${zone} ${day}`;
  let offset = offsetsByDay.get(key);
  if (offset === undefined) offsetsByDay.set(key, (offset = exactOffset(zone, day * DAY_MS)));
  return offset;
}

/** The zone's offsets well before and well after a moment. They differ only near a clock change. */
function offsetsAround(zone: string, moment: number): [number, number] {
  if (zone === 'UTC') return [0, 0];
  const day = Math.floor(moment / DAY_MS);
  return [offsetOnDay(zone, day - 1), offsetOnDay(zone, day + 2)];
}

/** A wall-clock time is held as the milliseconds that it would be in UTC. */
export function toWallClock(instant: number, zone: string): number {
  const [before, after] = offsetsAround(zone, instant);
  return instant + (before === after ? before : exactOffset(zone, instant));
}

/** Undefined for a time that the clocks skipped. For one that they repeated, PostgreSQL takes the later. */
export function instantAt(
  wallClock: number,
  zone: string,
  repeated: 'earlier' | 'later' = 'later',
): number | undefined {
  const [before, after] = offsetsAround(zone, wallClock);
  if (before === after) return wallClock - before;
  const candidates = [wallClock - before, wallClock - after].filter((at) => toWallClock(at, zone) === wallClock);
  return candidates.at(repeated === 'later' ? -1 : 0);
}

/** A time that the clocks skipped moves forward. */
export function toInstant(wallClock: number, zone: string, repeated?: 'earlier' | 'later'): number {
  return instantAt(wallClock, zone, repeated) ?? wallClock - offsetsAround(zone, wallClock)[0];
}

/** The zone as PostgreSQL must be told it: it reads a short name as a fixed offset, and an offset with the other sign. */
export function postgresZone(zone: string): string {
  const name = zone.includes('/') ? zone : new Intl.DateTimeFormat('en', { timeZone: zone }).resolvedOptions().timeZone;
  return name.replace(/^[+-]/, (sign) => (sign === '+' ? 'UTC-' : 'UTC+'));
}
