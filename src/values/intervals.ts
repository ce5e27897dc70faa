import type { Converter } from './converter.js';

/** PostgreSQL keeps these three apart. */
export interface Interval {
  months: bigint;
  days: bigint;
  micros: bigint;
}

const SECOND = 1_000_000n;
const DAY = 86_400n * SECOND;
const LONGEST = 200;
const GREATEST = [2n ** 31n - 1n, 2n ** 63n - 1n].join();

type Unit = readonly [part: keyof Interval, size: bigint];

const UNIT_SPELLINGS: readonly (readonly [string, ...Unit])[] = [
  ['millennium millennia millenniums mil mils', 'months', 12_000n],
  ['century centuries cent c', 'months', 1200n],
  ['decade decades dec decs', 'months', 120n],
  ['year years yr yrs y', 'months', 12n],
  ['month months mon mons', 'months', 1n],
  ['week weeks w', 'days', 7n],
  ['day days d', 'days', 1n],
  ['hour hours hr hrs h', 'micros', 3600n * SECOND],
  ['minute minutes min mins m', 'micros', 60n * SECOND],
  ['second seconds sec secs s', 'micros', SECOND],
  ['millisecond milliseconds msec msecs ms', 'micros', 1000n],
  ['microsecond microseconds usec usecs us', 'micros', 1n],
];
const UNITS = new Map(
  UNIT_SPELLINGS.flatMap(([names, ...unit]) => names.split(' ').map((name) => [name, unit] as const)),
);

const NUMBER = '([+-]?(?:\\d+(?:[.,]\\d*)?|\\.\\d+))';
const part = (letter: string): string => `(?:${NUMBER}${letter})?`;
const ISO = new RegExp(
  `^([+-]?)p(?=.)${['y', 'm', 'w', 'd'].map(part).join('')}(?:t(?=.)${['h', 'm', 's'].map(part).join('')})?$`,
);
const ISO_UNITS = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second'];
const TERM = /\s*(?:([+-]?)(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?|([+-]?(?:\d+(?:\.\d*)?|\.\d+))\s*([a-z]+))/y;

type Terms = [amount: string, unit: string][];

function postgresTerms(text: string): Terms | undefined {
  const terms: Terms = [];
  for (TERM.lastIndex = 0; TERM.lastIndex < text.length;) {
    const [whole, sign = '', hours = '', minutes = '', seconds = '0', amount, unit = ''] = TERM.exec(text) ?? [];
    if (whole === undefined) return undefined;
    if (amount === undefined)
      terms.push([sign + hours, 'hour'], [sign + minutes, 'minute'], [sign + seconds, 'second']);
    else terms.push([amount, unit]);
  }
  return terms;
}

/** A fraction moves down to the next part, a month being 30 days. False if some of it would be lost. */
function addTerm(interval: Interval, amount: string, [name, size]: Unit): boolean {
  const [whole = '', fraction = ''] = amount.split(/[.,]/);
  const divisor = 10n ** BigInt(fraction.length);
  let rest = BigInt(`${whole}${fraction}`) * size;
  const steps = [
    ['months', 30n],
    ['days', DAY],
    ['micros', 1n],
  ] as const;
  for (const [each, next] of steps.slice(steps.findIndex(([step]) => step === name))) {
    interval[each] += rest / divisor;
    rest = (rest % divisor) * next;
    // PostgreSQL rounds what a year leaves to whole months.
    if (each === 'months' && size > 1n && rest !== 0n) return false;
  }
  return rest === 0n;
}

export function parseInterval(given: string): Interval | undefined {
  const text = given.trim().toLowerCase();
  if (text.length > LONGEST) return undefined;
  const iso = ISO.exec(text);
  const terms = iso
    ? ISO_UNITS.flatMap((unit, index): Terms => (iso[index + 2] === undefined ? [] : [[iso[index + 2] ?? '', unit]]))
    : postgresTerms(text.replace(/^@|\s+ago$/g, ''));
  const interval = { months: 0n, days: 0n, micros: 0n };
  const isExact =
    terms?.length &&
    terms.every(([amount, name]) => {
      const unit = UNITS.get(name);
      return unit !== undefined && addTerm(interval, amount, unit);
    });
  const sign = iso?.[1] === '-' || text.endsWith(' ago') ? -1n : 1n;
  const [months, days, micros] = [interval.months * sign, interval.days * sign, interval.micros * sign];
  const fits =
    BigInt.asIntN(32, months) === months && BigInt.asIntN(32, days) === days && BigInt.asIntN(64, micros) === micros;
  // PostgreSQL keeps the least and the greatest of all for -infinity and infinity.
  const isInfinite = months === days && (micros < 0n ? [~days, ~micros] : [days, micros]).join() === GREATEST;
  return isExact && fits && !isInfinite ? { months, days, micros } : undefined;
}

export type IntervalUnit = 'year' | 'month' | 'day' | 'hour' | 'minute';

/** Whether it has nothing smaller than `unit`, or with none, than so many digits of a second. */
export function isWhole({ months, days, micros }: Interval, unit: IntervalUnit | undefined, digits = 6): boolean {
  const [name, size] = UNITS.get(unit ?? '') ?? ['micros', 10n ** BigInt(6 - Math.min(digits, 6))];
  if (name === 'micros') return micros % size === 0n;
  return micros === 0n && (name === 'days' || (days === 0n && months % size === 0n));
}

export const interval: Converter = {
  type: 'INTERVAL',
  expected: 'a duration such as P1DT2H, "90 minutes" or "1 day 02:00:00"',
  convert(value) {
    const parsed = parseInterval(String(value));
    // With a sign on each part, no IntervalStyle reads it another way.
    const signed = (amount: bigint): string => (amount < 0n ? String(amount) : `+${amount}`);
    return (
      parsed && `${signed(parsed.months)} months ${signed(parsed.days)} days ${signed(parsed.micros)} microseconds`
    );
  },
};
