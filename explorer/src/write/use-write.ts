import { useState } from 'react';
import type { Row } from '../api/list-info.js';
import { send } from '../api/send.js';
import type { Answer, Operation, Problem } from '../api/send.js';
import { useSession } from '../shell/session.js';

export interface Writer {
  busy: boolean;
  run: <Data = { written: Row }>(operation: Operation) => Promise<Answer<Data>>;
}

/** Sends an operation once, when asked. Nothing is tried again. */
export function useWrite(): Writer {
  const { token } = useSession();
  const [busy, setBusy] = useState(false);
  return {
    busy,
    async run<Data>(operation: Operation): Promise<Answer<Data>> {
      setBusy(true);
      const answer = await send<Data>(JSON.stringify(operation), token);
      setBusy(false);
      return answer;
    },
  };
}

export function writeProblemText({ code, message, violations }: Problem): string {
  if (code === 'NETWORK' || code === 'WRITE_UNCERTAIN')
    return 'No answer came, so this may or may not be stored. Look at the rows before you try again.';
  if (code === 'UNAUTHENTICATED') return `${message} Paste one under Token, at the top of the page.`;
  return violations.map((violation) => violation.message).join(' ') || message;
}
