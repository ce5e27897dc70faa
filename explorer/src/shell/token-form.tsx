import { useState } from 'react';
import type { ReactElement, SubmitEvent } from 'react';
import { Menu } from '../ui/menu.js';

const STORAGE_KEY = 'querygate.token';

// A browser that blocks storage throws on any use of it. The token then lasts until the page is left.
export function storedToken(): string {
  try {
    return sessionStorage.getItem(STORAGE_KEY) ?? '';
  } catch {
    return '';
  }
}

function store(token: string): void {
  try {
    if (token) sessionStorage.setItem(STORAGE_KEY, token);
    else sessionStorage.removeItem(STORAGE_KEY);
  } catch {
    // See above.
  }
}

export function TokenForm({ token, onChange }: { token: string; onChange: (token: string) => void }): ReactElement {
  const [draft, setDraft] = useState('');
  const pasted = draft.replace(/^\s*(authorization:\s*)?bearer\s/i, '').replace(/\s/g, '');
  const isSendable = /^[!-~]*$/.test(pasted);

  const use = (next: string, control: Element): void => {
    const menu = control.closest('details');
    menu?.removeAttribute('open');
    menu?.querySelector('summary')?.focus();
    store(next);
    setDraft('');
    onChange(next);
  };
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    use(pasted, event.currentTarget);
  };
  return (
    <Menu label={token ? 'Token set' : 'Token'}>
      <form className="token" onSubmit={submit}>
        <label>
          Bearer token
          <input type="password" autoComplete="off" value={draft} onChange={(event) => setDraft(event.target.value)} />
        </label>
        {isSendable ? (
          <p className="quiet">Kept in this tab only, and never in the URL.</p>
        ) : (
          <p className="violation" role="alert">
            This has characters that no token holds. It may have been shortened when it was copied.
          </p>
        )}
        <div className="row">
          <button className="primary" disabled={!pasted || !isSendable}>
            Use token
          </button>
          {token && (
            <button type="button" onClick={(event) => use('', event.currentTarget)}>
              Forget token
            </button>
          )}
        </div>
      </form>
    </Menu>
  );
}
