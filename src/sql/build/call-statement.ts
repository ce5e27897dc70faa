import type { EntityManager } from '@mikro-orm/postgresql';
import { quoteName } from '../../catalog/quote-name.js';
import type { Entity } from '../../model/entity.js';
import type { ChangeLayout } from './assignment-sql.js';
import { keyListEnd, keyListSql, keysPredicate, keysShape } from './key-list.js';
import type { Keys } from './key-list.js';
import { layOutImage } from './row-image.js';
import { SelectList } from './select-list.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

/** Calls a database function once for each key, in their order. What it returns stays in the database. */
export function callStatement(em: EntityManager, entity: Entity, name: string, keys: Keys): Statement<ChangeLayout> {
  const predicate = keysPredicate(keys);
  return buildStatement(em, {
    shape: `call ${name} ${keysShape(keys)}`,
    conditions: [predicate],
    build(builder) {
      const { alias, source } = builder.fromSubquery(keyListSql(builder, keys.columns, builder.parameters(predicate)));
      const call = `${builder.fragment({ kind: 'function', entity, name })}(${keyListEnd(alias, keys.columns).sql.join(', ')})`;
      const image = layOutImage(new SelectList(builder), alias, { keys: [], values: [] });
      return {
        sql: `select count(*) from ${quoteName(source)} as ${quoteName(alias)}, lateral ${call} as called`,
        layout: { image, width: 0, bound: [] },
      };
    },
  });
}
