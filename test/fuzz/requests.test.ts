import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { FILTER_OPS } from '../../src/request/operators.js';
import { storedSpan } from '../../src/values/dates.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { SAMPLE_FIELDS, sampleModel } from '../support/samples.js';

const runs = { seed: Number(process.env.FUZZ_SEED ?? 7), numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
const LONG_ENOUGH = 3_600_000;

let app: App;
beforeAll(async () => {
  app = await startApp(sampleModel());
});
afterAll(() => app.stop());

const numeral = fc.stringMatching(/^ ?[+-]?\d{0,21}[.,]?\d{0,8}(e[+-]?\d{1,6})?$/);
const dateLike = fc.stringMatching(
  /^(0000|0001|1883|2026|9999)[-/][01]?\d[-/][0-3]?\d([T ][0-2]\d:[0-6]\d(:[0-6]\d(\.\d{1,8})?)?(Z|[+-][0-2]\d(:?[0-6]\d)?)?)?$/,
);
const anything = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.string({ unit: 'binary' }),
  fc.stringMatching(/^[\\%_'"{},$?a]{0,5}$/),
);
const epoch = fc.integer({ min: -7e13, max: 3e14 });

function scalarFor(field: string) {
  if (['day', 'instant', 'local'].includes(field)) return fc.oneof(dateLike, dateLike, epoch, anything);
  return fc.oneof(numeral, fc.double(), fc.integer(), fc.uuid(), anything);
}

test(
  'any value gets an answer or a typed refusal, and PostgreSQL rejects none',
  async () => {
    const condition = fc.constantFrom(...SAMPLE_FIELDS, 'dashed').chain((field) => {
      const scalar = scalarFor(field);
      return fc.tuple(
        fc.constant(field),
        fc.constantFrom(...FILTER_OPS),
        fc.oneof(scalar, fc.tuple(scalar, scalar)),
        fc.boolean(),
      );
    });
    let answered = 0;
    await fc.assert(
      fc.asyncProperty(condition, async ([field, op, value, ignoreCase]) => {
        const error = await app.error('samples', where(field, op, value, { ignoreCase }));
        if (error) expect([error.code, app.statements]).toEqual([expect.stringMatching(/^QUERY_CONDITION_/), []]);
        else answered++;
      }),
      { ...runs, numRuns: runs.numRuns * 3 },
    );
    expect(answered).toBeGreaterThan(runs.numRuns / 3);
  },
  LONG_ENOUGH,
);

test(
  'a number that is taken compares as PostgreSQL compares its digits',
  async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('small', 'big', 'exact'),
        numeral.filter((text) => text.trim() !== ''),
        async (field, text) => {
          const { data } = await app.reply('samples', where(field, 'LE', text));
          if (!data) return;
          expect(data.page.records).toEqual(
            await app.database.query(`select id from sample where ${field} <= $1::numeric order by id`, [text]),
          );
        },
      ),
      runs,
    );
  },
  LONG_ENOUGH,
);

test(
  'every spelling of a moment is the same instant, and a wall-clock time is what PostgreSQL takes it for',
  async () => {
    const zone = fc.constantFrom(
      'UTC',
      'America/New_York',
      'Asia/Shanghai',
      'Australia/Lord_Howe',
      'America/Sao_Paulo',
    );
    const nearClockChange = fc.tuple(
      fc.constantFrom('2026-03-08T07:00Z', '2026-11-01T06:00Z', '2026-04-04T15:00Z', '2018-11-04T03:00Z'),
      fc.integer({ min: -7_200_000, max: 7_200_000 }),
    );
    const moment = fc.oneof(
      fc.integer({ min: 7e11, max: 1.8e12 }),
      nearClockChange.map(([change, shift]) => Date.parse(change) + shift),
    );
    await fc.assert(
      fc.asyncProperty(moment, zone, fc.boolean(), async (ms, timeZone, isShifted) => {
        const zoned = DateTime.fromMillis(ms, { zone: timeZone });
        const iso = new Date(ms).toISOString().replace('Z', '000Z');
        for (const spelling of [ms, String(ms), zoned.toISO()!, zoned.toISO({ format: 'basic' })!, zoned.toSQL()!]) {
          expect(storedSpan(spelling, 'Europe/Berlin')).toEqual([iso, iso]);
        }
        // Shifted by an hour, the time may be one that the clocks skipped.
        const wallClock = zoned
          .setZone('UTC', { keepLocalTime: true })
          .plus({ hours: Number(isShifted) })
          .toFormat('yyyy/MM/dd HH:mm:ss.SSS');
        const [{ instant }] = await app.database.query('select $1::timestamp at time zone $2 as instant', [
          wallClock,
          timeZone,
        ]);
        expect(Date.parse(storedSpan(wallClock, timeZone)[0])).toBe(instant.getTime());
      }),
      runs,
    );
  },
  LONG_ENOUGH,
);

test(
  'a cursor that was changed in any way is refused',
  async () => {
    const { endCursor } = await app.page('samples', { size: 1 }, 'endCursor');
    const edited = fc
      .tuple(fc.nat(endCursor.length), fc.nat(3), fc.stringMatching(/^[\w=+/ -]{0,3}$/))
      .map(([at, cut, added]) => endCursor.slice(0, at) + added + endCursor.slice(at + cut));
    await fc.assert(
      fc.asyncProperty(fc.oneof(edited, edited, fc.base64String(), fc.string({ unit: 'binary' })), async (after) => {
        const error = await app.error('samples', { after });
        expect(error?.reason).toBe(after === endCursor ? undefined : 'cursor.invalid');
      }),
      runs,
    );
  },
  LONG_ENOUGH,
);
