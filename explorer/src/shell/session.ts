import { createContext, use } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import type { Operation } from '../api/send.js';
import { useAnswer } from '../api/use-answer.js';
import type { Outcome } from '../api/use-answer.js';
import type { ChangeView } from './use-view.js';
import type { View } from './view.js';

export interface Announcement {
  text: string;
  action?: [label: string, run: () => void];
}

export interface Session {
  token: string;
  lists: readonly ListInfo[];
  view: View;
  go: ChangeView;
  /** It rises with each write, so that what is on show is read again. */
  revision: number;
  refresh: (announcement?: Announcement) => void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('This component needs a SessionContext around it.');
  return session;
}

export function useOperation<Data>(operation: Operation | undefined): Outcome<Data> {
  const { token, revision } = useSession();
  return useAnswer(operation, token, revision);
}
