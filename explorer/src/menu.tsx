import { useEffect, useRef } from 'react';
import type { KeyboardEvent, ReactElement, ReactNode } from 'react';

/** A button that opens a panel. Escape closes it, and so does a click or a move of focus elsewhere. */
export function Menu({ label, children }: { label: string; children: ReactNode }): ReactElement {
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const closeIfOutside = ({ target }: Event): void => {
      if (details.current && !details.current.contains(target as Node)) details.current.open = false;
    };
    const controller = new AbortController();
    for (const event of ['pointerdown', 'focusin'])
      addEventListener(event, closeIfOutside, { signal: controller.signal });
    return () => controller.abort();
  }, []);

  const closeOnEscape = ({ key, currentTarget }: KeyboardEvent<HTMLDetailsElement>): void => {
    if (key !== 'Escape') return;
    currentTarget.open = false;
    currentTarget.querySelector('summary')?.focus();
  };
  return (
    <details className="menu" ref={details} onKeyDown={closeOnEscape}>
      <summary className="button">{label}</summary>
      <div className="menu-panel">{children}</div>
    </details>
  );
}
