import type { SessionContext } from '@mikro-orm/core';
import type { PoolClient } from 'pg';
import { learnBackend, sendBatch } from './batch.js';
import type { BoundSql, Command, Row, Settings } from './session.js';
import { actsAsPinned, contextSettings, PINNED, setLocal, swapLocal } from './settings.js';
import { preparedIfRoutine } from './statement-names.js';

const NAMES = Object.keys(PINNED);
const SWAP = swapLocal(PINNED);
const LEARN = { sql: `${SWAP.sql}, pg_catalog.pg_backend_pid()`, values: SWAP.values };

interface Knowledge {
  /** Whether the session's own settings are as good as the pinned ones. Undefined until it has been asked. */
  isPinned?: boolean;
}

const known = new WeakMap<PoolClient, Knowledge>();

function knowledgeOf(client: PoolClient): Knowledge {
  const existing = known.get(client);
  if (existing) return existing;
  const knowledge: Knowledge = {};
  known.set(client, knowledge);
  client.connection.on('parameterStatus', ({ parameterName }: { parameterName: string }) => {
    if (parameterName in PINNED) knowledge.isPinned = undefined;
  });
  return knowledge;
}

/** What holds for one of a pooler's sessions says nothing of the next. */
function isPinnedBy(client: PoolClient, learnt: Row = []): boolean {
  return learnBackend(client, learnt.at(-1)) && NAMES.every((name, index) => actsAsPinned(name, learnt[index]));
}

export interface Preparing {
  /** With none, PostgreSQL plans the statement for these values alone. */
  readonly name?: string;
  readonly preparesPreludes?: boolean;
}

/** Reads under the pinned settings, the statement's own and those of row-level security, in one round trip. */
export async function queryPinned(
  client: PoolClient,
  { sql, values, settings, dependsOnSettings }: BoundSql,
  context?: SessionContext,
  { name, preparesPreludes }: Preparing = {},
): Promise<Row[]> {
  const knowledge = knowledgeOf(client);
  const statement = { sql, values, name };
  const secured = context && { transaction_read_only: 'on', ...contextSettings(context) };
  const under = (pins?: Settings): Command[] => {
    if (!(secured ?? pins ?? settings)) return [statement];
    const prelude = setLocal({ ...secured, ...pins, ...settings });
    return [preparesPreludes ? preparedIfRoutine(prelude) : prelude, statement];
  };
  if (knowledge.isPinned && !dependsOnSettings) {
    const results = await sendBatch(client, under());
    // A reload of the server's configuration is reported only after the first statement that it has changed.
    if (knowledgeOf(client).isPinned) return results.at(-1) ?? [];
  }
  const isLearning = knowledge.isPinned === undefined;
  const results = await sendBatch(client, isLearning ? [LEARN, ...under()] : under(PINNED));
  if (isLearning) knowledge.isPinned = isPinnedBy(client, results[0]?.[0]);
  return results.at(-1) ?? [];
}
