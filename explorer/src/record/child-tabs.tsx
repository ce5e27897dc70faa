import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { equalTo } from '../api/address.js';
import { writeOf } from '../api/list-info.js';
import type { Row } from '../api/list-info.js';
import { textOf } from '../api/text-of.js';
import { rulesOfQuery } from '../conditions/rules.js';
import { Link } from '../shell/link.js';
import { useSession } from '../shell/session.js';
import { blankView } from '../shell/view.js';
import type { Paging, View } from '../shell/view.js';
import { childSources } from './child-sources.js';
import { ChildTable } from './child-table.js';

export function ChildTabs({ list, record }: { list: ListInfo; record: Row }): ReactElement | null {
  const { lists, view, go } = useSession();
  const sources = childSources(lists, list, record);
  const source = sources.find(({ name }) => name === view.record?.tab) ?? sources[0];
  if (!source) return null;
  const at = (tab: string, tabPaging?: Paging): View => ({
    ...view,
    record: view.record && { ...view.record, tab, tabPaging },
  });

  const shortcuts = (children: ListInfo, values: Row): ReactElement => {
    const blank = blankView(children.name, view.paging.timeZone);
    const preset = Object.entries(values).map(([field, value]) => [field, textOf(value)] as const);
    const inputs = writeOf(children, 'CREATE')?.fields ?? [];
    return (
      <div className="actions">
        <Link className="button" to={{ ...blank, rules: rulesOfQuery({ filters: equalTo(children, values) }) }}>
          Open in {children.name}
        </Link>
        {preset.every(([field]) => inputs.some(({ name }) => name === field)) && (
          <Link className="button" to={{ ...blank, screen: 'new', preset }}>
            New {children.recordType}
          </Link>
        )}
      </div>
    );
  };

  return (
    <section className="card results" aria-label="Children">
      <div className="tabs">
        {sources.map(({ name }) => (
          <Link key={name} className="tab" to={at(name)} aria-current={name === source.name}>
            {name}
          </Link>
        ))}
        {source.kind === 'filter' && shortcuts(source.list, source.values)}
      </div>
      <ChildTable
        key={source.name}
        owner={list}
        source={source}
        paging={view.record?.tabPaging ?? {}}
        onPaging={(paging) => go(at(source.name, paging))}
      />
    </section>
  );
}
