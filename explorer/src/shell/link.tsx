import type { AnchorHTMLAttributes, MouseEvent, ReactElement } from 'react';
import { useSession } from './session.js';
import { writeView } from './view.js';
import type { View } from './view.js';

/** A real link, so it also opens in a new tab. A plain click stays on the page. */
export function Link({ to, ...rest }: { to: View } & AnchorHTMLAttributes<HTMLAnchorElement>): ReactElement {
  const { go } = useSession();
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    go(to);
  };
  return <a {...rest} href={writeView(to)} onClick={follow} />;
}
