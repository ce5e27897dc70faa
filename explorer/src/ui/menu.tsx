import { useEffect, useRef } from 'react';
import type { KeyboardEvent, MouseEvent, ReactElement, ReactNode } from 'react';

interface Props {
  label: string;
  /** Shown in place of the label. */
  icon?: string;
  children: ReactNode;
}

/** A button that opens a panel. Escape closes it, as does choosing a `.menu-item`, or a click or the focus elsewhere. */
export function Menu({ label, icon, children }: Props): ReactElement {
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

  const close = (menu: HTMLDetailsElement): void => {
    menu.open = false;
    menu.querySelector('summary')?.focus();
  };
  const closeOnEscape = (event: KeyboardEvent<HTMLDetailsElement>): void => {
    if (event.key !== 'Escape' || !event.currentTarget.open) return;
    // A dialog or a form around it stays.
    event.preventDefault();
    event.stopPropagation();
    close(event.currentTarget);
  };
  const closeOnChoice = ({ target, currentTarget }: MouseEvent<HTMLDetailsElement>): void => {
    if ((target as Element).closest('.menu-item')) close(currentTarget);
  };
  return (
    <details className="menu" ref={details} onKeyDown={closeOnEscape} onClick={closeOnChoice}>
      <summary className={icon ? 'button icon' : 'button'} aria-label={icon && label}>
        {icon ?? label}
      </summary>
      <div className="menu-panel">{children}</div>
    </details>
  );
}
