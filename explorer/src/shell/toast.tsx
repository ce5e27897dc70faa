import { useEffect } from 'react';
import type { ReactElement } from 'react';
import type { Announcement } from './session.js';

const SHOWN_MS = 6000;

interface Props {
  announcement: Announcement | undefined;
  onClose: () => void;
}

/** One that offers an action stays until it is closed, so that the keyboard has time to reach it. */
export function Toast({ announcement, onClose }: Props): ReactElement {
  useEffect(() => {
    if (!announcement || announcement.action) return;
    const timer = setTimeout(onClose, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [announcement, onClose]);

  const [label, run] = announcement?.action ?? [];
  const act = (): void => {
    onClose();
    run?.();
  };
  return (
    <div aria-live="polite">
      {announcement && (
        <div className="toast">
          <p>{announcement.text}</p>
          {label && <button onClick={act}>{label}</button>}
          <button className="plain" aria-label="Dismiss" onClick={onClose}>
            ×
          </button>
        </div>
      )}
    </div>
  );
}
