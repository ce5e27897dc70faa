import type { ReactElement, ReactNode } from 'react';
import type { Problem } from '../api/send.js';

interface Props {
  title: string;
  isError?: boolean;
  action?: [label: string, run: () => void] | undefined;
  children?: ReactNode;
}

export function Notice({ title, isError = false, action, children }: Props): ReactElement {
  return (
    <div className={isError ? 'notice error' : 'notice'} role={isError ? 'alert' : 'status'}>
      <h3>{title}</h3>
      {children && <p>{children}</p>}
      {action && <button onClick={action[1]}>{action[0]}</button>}
    </div>
  );
}

const TITLES: Record<string, string> = {
  UNAUTHENTICATED: 'A valid token is needed',
  FORBIDDEN: 'Your token does not allow this',
  QUERY_TIMEOUT: 'The query took too long',
  DATABASE_UNAVAILABLE: 'The database is unavailable',
  OVERLOADED: 'The server is busy',
  NETWORK: 'The server cannot be reached',
};

export function ProblemNotice({ problem, onRetry }: { problem: Problem; onRetry: () => void }): ReactElement {
  const isAboutToken = problem.code === 'UNAUTHENTICATED' || problem.code === 'FORBIDDEN';
  return (
    <Notice
      title={TITLES[problem.code] ?? 'The server could not answer'}
      isError
      action={isAboutToken ? undefined : ['Try again', onRetry]}
    >
      {problem.message}
      {isAboutToken && ' Paste one under Token, at the top of the page.'}
    </Notice>
  );
}
