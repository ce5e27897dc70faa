import { useCallback, useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { listsOperation } from '../api/lists-operation.js';
import { useAnswer } from '../api/use-answer.js';
import { forgetDrafts } from '../form/use-draft.js';
import { Notice, ProblemNotice } from '../ui/notice.js';
import { Select } from '../ui/select.js';
import { Screen } from './screen.js';
import { SessionContext } from './session.js';
import type { Announcement, Session } from './session.js';
import { Toast } from './toast.js';
import { storedToken, TokenForm } from './token-form.js';
import { useView } from './use-view.js';
import { blankView } from './view.js';

const RELATION_LEVELS = 5;

export function App(): ReactElement {
  const [token, setToken] = useState(storedToken);
  const [view, go] = useView();
  const [levels, setLevels] = useState(RELATION_LEVELS);
  const [revision, setRevision] = useState(0);
  const [announcement, announce] = useState<Announcement>();
  const dismiss = useCallback(() => announce(undefined), []);

  const outcome = useAnswer<{ lists: ListInfo[] }>(listsOperation(levels), token);
  // A server with a low depth limit still gets an explorer, with fewer levels of relations.
  if (outcome.problem?.code === 'LIMIT_EXCEEDED' && levels > 1) setLevels(levels - 1);
  const lists = outcome.data?.lists ?? [];
  const name = view.list ?? lists[0]?.name;
  const list = lists.find((candidate) => candidate.name === name);

  const title = [view.record?.key.join(', '), list?.name, 'querygate explorer'].filter(Boolean).join(' · ');
  useEffect(() => {
    document.title = title;
  }, [title]);

  const refresh: Session['refresh'] = (next) => {
    setRevision((last) => last + 1);
    if (next) announce(next);
  };
  const changeToken = (next: string): void => {
    // A token that has run out is replaced, and what was typed stays. Signing out leaves nothing behind.
    if (next === '') forgetDrafts();
    dismiss();
    setToken(next);
  };

  const content = (): ReactElement => {
    if (outcome.loading) return <Notice title="Loading lists…" />;
    if (outcome.problem) return <ProblemNotice problem={outcome.problem} onRetry={outcome.retry} />;
    if (!list) {
      const lack = name === undefined ? 'No list is open to you' : `No list named “${name}” is open to you`;
      return <Notice title={lack}>Some lists are shown only to a caller with a token.</Notice>;
    }
    if (view.damage) {
      return (
        <Notice title="This link cannot be read" isError action={['Start afresh', () => go(blankView(name))]}>
          {view.damage}
        </Notice>
      );
    }
    return <Screen list={list} />;
  };

  return (
    <SessionContext value={{ token, lists, view: { ...view, list: name }, go, revision, refresh }}>
      <header className="masthead">
        <h1>
          <img src="/explorer/icon.svg" alt="" width="24" height="24" />
          <span>
            querygate <span className="quiet">explorer</span>
          </span>
        </h1>
        {name !== undefined && lists.length > 0 && (
          <Select
            label="List"
            className="list-picker"
            value={name}
            options={lists.map((choice) => [choice.name, choice.name])}
            onChange={(chosen) => go(blankView(chosen))}
          />
        )}
        <TokenForm token={token} onChange={changeToken} />
      </header>
      <main tabIndex={-1}>{content()}</main>
      <Toast announcement={announcement} onClose={dismiss} />
    </SessionContext>
  );
}
