import { useEffect, useState } from 'react';
import { readView, writeView } from './view.js';
import type { View } from './view.js';

/** `replace` is for typing, which should not fill the Back button's history. */
export type ChangeView = (view: View, history?: 'push' | 'replace') => void;

export function useView(): [View, ChangeView] {
  const [view, setView] = useState(() => readView(location.search));
  useEffect(() => {
    const restore = (): void => setView(readView(location.search));
    addEventListener('popstate', restore);
    return () => removeEventListener('popstate', restore);
  }, []);

  const change: ChangeView = (next, history = 'push') => {
    setView(next);
    const search = writeView(next);
    if (search !== location.search) window.history[`${history}State`](null, '', search);
  };
  return [view, change];
}
