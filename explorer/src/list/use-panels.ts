import { useState } from 'react';

export type Panel = 'Conditions' | 'Facets' | 'Request';
export interface Panels {
  isOpen: (panel: Panel) => boolean;
  toggle: (panel: Panel) => void;
}

const STORAGE_KEY = 'querygate.panels';
const AT_FIRST = ['Conditions', 'Facets'];

// A browser that blocks storage throws on any use of it. The choice then lasts while the list is on show.
function stored(): string[] {
  try {
    return localStorage.getItem(STORAGE_KEY)?.split(',') ?? AT_FIRST;
  } catch {
    return AT_FIRST;
  }
}

export function usePanels(): Panels {
  const [open, setOpen] = useState(stored);
  const toggle = (panel: Panel): void => {
    const next = open.includes(panel) ? open.filter((each) => each !== panel) : [...open, panel];
    setOpen(next);
    try {
      localStorage.setItem(STORAGE_KEY, next.join());
    } catch {
      // See above.
    }
  };
  return { isOpen: (panel) => open.includes(panel), toggle };
}
