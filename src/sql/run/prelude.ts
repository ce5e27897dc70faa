import type { SessionContext } from '@mikro-orm/core';
import type { PoolClient } from 'pg';
import { sendBatch } from './batch.js';
import type { BoundSql, Row } from './session.js';
import { actsAsPinned, contextSettings, PINNED, setLocal, swapLocal } from './settings.js';

const NAMES = Object.keys(PINNED);
const PIN = setLocal(PINNED);
const SWAP = swapLocal(PINNED);
const LEARN = { ...SWAP, sql: `${SWAP.sql}, pg_catalog.pg_backend_pid()` };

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

/** A pooler makes up the process id, and what holds for one of its sessions says nothing of the next. */
function isPinnedBy(client: PoolClient, learnt: Row = []): boolean {
  const { processID } = client as unknown as { processID: number };
  return Number(learnt.at(-1)) === processID && NAMES.every((name, index) => actsAsPinned(name, learnt[index]));
}

/**
 * Reads under the pinned settings, the statement's own and those of row-level security, in one round trip.
 * With no name, PostgreSQL plans the statement for these values alone.
 */
export async function queryPinned(
  client: PoolClient,
  statement: BoundSql,
  context?: SessionContext,
  name?: string,
): Promise<Row[]> {
  const knowledge = knowledgeOf(client);
  const { sql, values, settings, dependsOnSettings } = statement;
  const needsPins = !knowledge.isPinned || dependsOnSettings === true;
  if (context || settings) {
    const secured = context && { transaction_read_only: 'on', ...contextSettings(context) };
    const [, rows = []] = await sendBatch(client, [setLocal({ ...secured, ...PINNED, ...settings })], statement, name);
    return rows;
  }
  if (!needsPins) {
    const { rows } = await client.query<unknown[]>({ name, text: sql, values, rowMode: 'array' });
    // A reload of the server's configuration is reported only after the first statement that it has changed.
    if (knowledgeOf(client).isPinned) return rows;
  }
  const isLearning = knowledge.isPinned === undefined;
  const [learnt, rows = []] = await sendBatch(client, [isLearning ? LEARN : PIN], statement, name);
  if (isLearning) knowledge.isPinned = isPinnedBy(client, learnt?.[0]);
  return rows;
}
