import type { ReactElement, ReactNode } from 'react';
import { Dialog } from './dialog.js';

interface Props {
  title: string;
  verb: string;
  cancel?: string;
  busy?: boolean;
  error?: string;
  onConfirm: () => void;
  onClose: () => void;
  children: ReactNode;
}

/** The focus starts on the way out, so a stray Enter destroys nothing. */
export function Confirm(props: Props): ReactElement {
  const { title, verb, cancel = 'Cancel', busy = false, error, onConfirm, onClose, children } = props;
  return (
    <Dialog title={title} onClose={onClose}>
      <p>{children}</p>
      {error && (
        <p className="banner error" role="alert">
          {error}
        </p>
      )}
      <div className="actions">
        <button data-first onClick={onClose}>
          {cancel}
        </button>
        <button className="danger" aria-disabled={busy} onClick={() => busy || onConfirm()}>
          {verb}
        </button>
      </div>
    </Dialog>
  );
}
