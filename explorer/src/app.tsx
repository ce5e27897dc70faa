import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo } from '../../src/client/index.js';
import { ListView } from './list-view.js';
import { Notice, ProblemNotice } from './notice.js';
import { listsOperation } from './operations.js';
import { Select } from './select.js';
import { storedToken, TokenForm } from './token-form.js';
import { useOperation } from './use-operation.js';
import { blankView, useView } from './use-view.js';

const RELATION_LEVELS = 5;

export function App(): ReactElement {
  const [token, setToken] = useState(storedToken);
  const [view, changeView] = useView();
  const [levels, setLevels] = useState(RELATION_LEVELS);
  const outcome = useOperation<{ lists: ListInfo[] }>(listsOperation(levels), token);
  // A server with a low depth limit still gets an explorer, with fewer levels of relations.
  if (outcome.problem?.code === 'LIMIT_EXCEEDED' && levels > 1) setLevels(levels - 1);
  const lists = outcome.data?.lists ?? [];
  const name = view.list ?? lists[0]?.name;
  const list = lists.find((candidate) => candidate.name === name);

  useEffect(() => {
    document.title = `${list ? `${list.name} · ` : ''}querygate explorer`;
  }, [list]);

  const content = (): ReactElement => {
    if (outcome.loading) return <Notice title="Loading lists…" />;
    if (outcome.problem) return <ProblemNotice problem={outcome.problem} onRetry={outcome.retry} />;
    if (!list) {
      const title = name === undefined ? 'No list is open to you' : `No list named “${name}” is open to you`;
      return <Notice title={title}>Some lists are shown only to a caller with a token.</Notice>;
    }
    if (view.damage) {
      return (
        <Notice title="This link cannot be read" isError action={['Start afresh', () => changeView(blankView(name))]}>
          {view.damage}
        </Notice>
      );
    }
    return <ListView key={name} list={list} token={token} view={{ ...view, list: name }} onChange={changeView} />;
  };

  return (
    <>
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
            onChange={(chosen) => changeView(blankView(chosen))}
          />
        )}
        <TokenForm token={token} onChange={setToken} />
      </header>
      <main>{content()}</main>
    </>
  );
}
