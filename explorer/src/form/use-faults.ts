import { useEffect, useState } from 'react';
import type { Problem } from '../api/send.js';
import { writeProblemText } from '../write/use-write.js';
import type { Submission } from './submission.js';

export interface Faults {
  /** By a field's id. */
  fields: ReadonlyMap<string, string>;
  /** What belongs to no field. */
  message: string | undefined;
  /** Shows a submission's own faults, and tells whether it may be sent. */
  check: (submission: Submission) => boolean;
  refuse: (problem: Problem, submission: Submission) => void;
  say: (message: string) => void;
  clear: (id: string) => void;
}

export function useFaults(): Faults {
  const [shown, show] = useState<Pick<Faults, 'fields'> & { message?: string }>({ fields: new Map() });
  const [attempts, setAttempts] = useState(0);
  useEffect(() => {
    if (attempts === 0) return;
    const first = document.querySelector('.field.refused');
    first?.querySelector<HTMLElement>('.control :is(input, textarea, select, button)')?.focus();
    (first ?? document.querySelector('form .banner'))?.scrollIntoView({ block: 'center' });
  }, [attempts]);

  const report = (fields: Faults['fields'], message?: string): void => {
    show({ fields, message });
    if (fields.size > 0 || message) setAttempts((last) => last + 1);
  };
  return {
    fields: shown.fields,
    message: shown.message,
    check({ faults }) {
      report(faults);
      return faults.size === 0;
    },
    refuse(problem, { places }) {
      const fields = new Map<string, string>();
      const elsewhere = problem.violations.filter(({ inputPath, message }) => {
        const ids = inputPath.map((_, last) => places.get(JSON.stringify(inputPath.slice(0, last + 1))));
        const id = ids.findLast(Boolean);
        if (id) fields.set(id, message);
        return !id;
      });
      const isPlaced = fields.size > 0 && elsewhere.length === 0;
      report(fields, isPlaced ? undefined : writeProblemText({ ...problem, violations: elsewhere }));
    },
    say: (message) => report(new Map(), message),
    clear: (id) => show((last) => ({ ...last, fields: new Map([...last.fields].filter(([each]) => each !== id)) })),
  };
}
