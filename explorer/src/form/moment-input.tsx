import { DateTime } from 'luxon';
import { useEffect, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import { useSession } from '../shell/session.js';
import { Select } from '../ui/select.js';
import { ZONES } from '../ui/zones.js';
import type { ControlAttributes } from './field-props.js';

interface Props {
  /** An instant, or empty. */
  iso: string;
  attributes: ControlAttributes;
  onChange: (iso: string) => void;
}

export function isMoment(text: string): boolean {
  return text === '' || (text.endsWith('Z') && DateTime.fromISO(text).isValid);
}

const clockOf = (time: DateTime): string | undefined =>
  time.toISO({ includeOffset: false })?.slice(0, 19).replace(/:00$/, '');

/** A time that the clocks repeated keeps the offset of the one before it, or is the later one, as for the server. */
function instantOf(clock: string, zone: string, before: string): string {
  const times = DateTime.fromISO(clock, { zone }).getPossibleOffsets();
  const { offset } = DateTime.fromISO(before, { zone });
  const time = times.find((each) => each.offset === offset) ?? DateTime.max(...times);
  return time?.toUTC().toISO({ suppressMilliseconds: true }) ?? '';
}

/** The clock is read in the zone beside it, and sent as an instant, whatever zone the server or the browser is in. */
export function MomentInput({ iso, attributes, onChange }: Props): ReactElement {
  const { view } = useSession();
  const [zone, setZone] = useState(view.paging.timeZone ?? 'UTC');
  const [typed, setTyped] = useState<{ clock: string; iso: string }>();
  const isTyped = typed?.iso === iso;
  const shown = clockOf(DateTime.fromISO(iso, { zone }));

  // Luxon moves a time that the clocks skipped.
  const box = useRef<HTMLInputElement>(null);
  const isSkipped = isTyped && iso !== '' && shown?.slice(0, 16) !== typed.clock.slice(0, 16);
  const fault = isSkipped ? `The clocks skip this time in ${zone}.` : '';
  useEffect(() => box.current?.setCustomValidity(fault), [fault]);

  const type = (clock: string, within: string): void => {
    const instant = instantOf(clock, within, within === zone ? iso : '');
    setTyped({ clock, iso: instant });
    onChange(instant);
  };
  // A time that was typed is meant in the zone then chosen. A stored one is only shown in it.
  const changeZone = (next: string): void => {
    setZone(next);
    if (isTyped && iso !== '') type(typed.clock, next);
  };
  return (
    <div className="moment">
      <input
        {...attributes}
        ref={box}
        type="datetime-local"
        step={1}
        max="9999-12-31T23:59:59"
        value={isTyped ? typed.clock : (shown ?? '')}
        onChange={({ target }) => type(target.value, zone)}
      />
      <Select label="Zone of this time" value={zone} options={ZONES} onChange={changeZone} />
      {iso === '' && <span className="null">{attributes.placeholder}</span>}
      {isSkipped && <span className="violation">{fault}</span>}
      {iso !== '' && !isSkipped && (zone !== 'UTC' || /\.\d*[1-9]/.test(iso)) && (
        <span className="quiet exact">{iso}</span>
      )}
    </div>
  );
}
