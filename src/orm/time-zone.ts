import type { MikroORM } from '@mikro-orm/core';
import { isTimeZone, toWallClock } from '../values/time-zone.js';

/** With `forceUtcTimezone: false`, MikroORM reads a `timestamp` in its `timezone`, or else in the process's. */
export function warnOfTimeZone(orms: readonly Pick<MikroORM, 'config'>[], timeZone: string): void {
  const year = new Date().getUTCFullYear();
  const seasons = [Date.UTC(year, 0), Date.UTC(year, 6)];
  for (const { config } of orms.filter((orm) => !orm.config.get('forceUtcTimezone'))) {
    const given = config.get('timezone')?.replace(/^Z$/, 'UTC');
    const zone = given && given !== 'local' ? given : new Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (isTimeZone(zone) && seasons.every((at) => toWallClock(at, zone) === toWallClock(at, timeZone))) continue;
    process.emitWarning(
      `MikroORM has forceUtcTimezone: false, so it reads timestamp columns in ${zone}, and lists read them in ${timeZone}. Give buildListSchema timeZone: "${zone}".`,
      { code: 'QUERYGATE_TIME_ZONE' },
    );
  }
}
