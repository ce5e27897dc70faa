import { useState } from 'react';
import type { KeyboardEvent, ReactElement } from 'react';
import { keyOf } from '../api/address.js';
import type { Row } from '../api/list-info.js';
import { listsOfType } from '../api/related.js';
import { titleOf } from '../api/titles.js';
import { useSession } from '../shell/session.js';
import { figure } from '../ui/figure.js';
import { identityOf, isSame, NO_LINK_EDITS, partsOf, storedRows } from './edits.js';
import type { LinkEdits } from './edits.js';
import type { FieldProps } from './field-props.js';
import { ManyField } from './many-field.js';
import { pickable, Picker } from './picker.js';

const MOST_SHOWN = 40;

/** A many-to-many relation. Where no list offers its rows, their keys are typed. */
export function LinksField({ input, row, edit, onChange }: FieldProps): ReactElement {
  const { lists } = useSession();
  const [isPicking, setIsPicking] = useState(false);
  const [typed, setTyped] = useState<Record<string, string>>({});
  const [sought, setSought] = useState('');
  const { added, removed } = (edit as LinkEdits | undefined) ?? NO_LINK_EDITS;
  const relation = row.related.find(({ name }) => name === input.name);
  const parts = partsOf(input);
  const list = relation && pickable(listsOfType(lists, relation.recordType), parts);

  const byIdentity = (rows: readonly Row[]): Map<string, Row> =>
    new Map(rows.map((each) => [identityOf(input, each), each]));
  const stored = byIdentity(storedRows(input, row.record));
  const linked = byIdentity([
    ...added,
    ...[...stored].flatMap(([identity, each]) => (removed.includes(identity) ? [] : [each])),
  ]);
  const isLinked = (target: Row): boolean => linked.has(identityOf(input, target));
  const toggle = (target: Row): void => {
    const identity = identityOf(input, target);
    const others = {
      added: added.filter((each) => identityOf(input, each) !== identity),
      removed: removed.filter((each) => each !== identity),
    };
    if (isLinked(target) !== stored.has(identity)) onChange(others);
    else if (isLinked(target)) onChange({ ...others, removed: [...others.removed, identity] });
    else onChange({ ...others, added: [...others.added, target] });
  };
  const addTyped = (): void => {
    if (!parts.every((part) => typed[part])) return;
    if (!isLinked(typed)) toggle(typed);
    setTyped({});
  };
  const onEnter = (run?: () => void) => (event: KeyboardEvent) => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    run?.();
  };

  const labelOf = (target: Row): string => (relation && titleOf(relation, target)) || keyOf(parts, target).join(', ');
  const found = [...linked].filter(([, target]) => labelOf(target).toLowerCase().includes(sought.toLowerCase()));
  const hasMoved = row.earlier !== undefined && !isSame(row.earlier[input.name], row.record?.[input.name]);
  const note = row.record || row.isNew ? figure(linked.size) : 'any that you choose replace each row’s own';
  return (
    <ManyField
      input={input}
      row={row}
      note={note}
      isChanged={edit !== undefined}
      hasMoved={hasMoved}
      onUndo={() => onChange(undefined)}
    >
      {(linked.size > MOST_SHOWN || sought !== '') && (
        <input
          type="search"
          aria-label={`Find in ${input.name}`}
          placeholder="Find"
          value={sought}
          onChange={({ target }) => setSought(target.value)}
          onKeyDown={onEnter()}
        />
      )}
      <div className="chips">
        {found.slice(0, MOST_SHOWN).map(([identity, target]) => (
          <span key={identity} className="chip">
            <span>{labelOf(target)}</span>
            <button
              type="button"
              className="plain"
              aria-label={`Unlink ${labelOf(target)}`}
              onClick={({ currentTarget }) => {
                currentTarget.closest('.chips')?.querySelector<HTMLElement>('.add')?.focus();
                toggle(target);
              }}
            >
              ×
            </button>
          </span>
        ))}
        {found.length > MOST_SHOWN && <span className="quiet">and {figure(found.length - MOST_SHOWN)} more</span>}
        {!list &&
          parts.map((part) => (
            <input
              key={part}
              aria-label={`${input.name} ${part}`}
              placeholder={part}
              // Half a key would be left out of the save unseen.
              required={Object.values(typed).some(Boolean)}
              value={typed[part] ?? ''}
              onChange={({ target }) => setTyped({ ...typed, [part]: target.value })}
              onKeyDown={onEnter(addTyped)}
              onBlur={addTyped}
            />
          ))}
        <button
          type="button"
          className="add"
          aria-label={`Add to ${input.name}`}
          onClick={list ? () => setIsPicking(true) : addTyped}
        >
          + Link
        </button>
      </div>
      {list && isPicking && (
        <Picker list={list} needs={parts} isPicked={isLinked} onPick={toggle} onClose={() => setIsPicking(false)} />
      )}
    </ManyField>
  );
}
