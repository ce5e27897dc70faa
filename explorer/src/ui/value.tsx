import { DateTime } from 'luxon';
import type { ReactElement } from 'react';
import type { ListColumn } from '../api/list-info.js';
import { textOf } from '../api/text-of.js';

/** In UTC, or with its offset in the zone that was chosen. `infinity` and the like stay as they are. */
function momentText(iso: string, zone: string | undefined): string {
  const moment = DateTime.fromISO(iso, { zone: zone ?? 'UTC' });
  if (!moment.isValid) return iso;
  return moment.startOf('second').toISO({ suppressMilliseconds: true })?.replace('T', ' ') ?? iso;
}

interface Props {
  type: ListColumn['type'];
  value: unknown;
  zone: string | undefined;
}

export function Value({ type, value, zone }: Props): ReactElement {
  if (value === null || value === undefined) return <span className="null">null</span>;
  const text = textOf(value);
  if (text === '') return <span className="null">empty text</span>;
  if (type === 'ENUM') return <span className="tag">{text}</span>;
  return <>{type === 'DATE_TIME' ? momentText(text, zone) : text}</>;
}
