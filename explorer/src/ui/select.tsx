import type { ReactElement } from 'react';

export type Option = [value: string, label: string];

interface Props {
  label: string;
  value: string;
  options: readonly Option[];
  onChange: (value: string) => void;
  className?: string;
}

/** A value that is not on offer, as from an old link, is shown as it is and cannot be chosen again. */
export function Select({ label, value, options, onChange, className }: Props): ReactElement {
  return (
    <select aria-label={label} className={className} value={value} onChange={(event) => onChange(event.target.value)}>
      {!options.some(([option]) => option === value) && (
        <option value={value} disabled>
          {value}
        </option>
      )}
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}
