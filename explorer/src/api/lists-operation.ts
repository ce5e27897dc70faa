import type { Operation } from './send.js';

const MOST_INPUT_LEVELS = 4;

/** GraphQL cannot select to any depth, so relations and children are asked for to a number of levels. */
export function listsOperation(levels: number): Operation {
  const relations = (left: number): string =>
    left > 0 ? `relations { name fields { ...Field } ${relations(left - 1)} }` : '';
  const inputs = (left: number): string => (left > 0 ? `fields { ...Input ${inputs(left - 1)} }` : '');
  return {
    query: `query ExplorerLists {
      lists {
        ...Table keyword facets buckets record version isRecycleBin
        metrics { field fns }
        children { name list { ...Table } }
        related { name recordType many from to key version page columns { path type order } }
        writes { action mutations atMost add { ...Input } ${inputs(Math.min(levels, MOST_INPUT_LEVELS))} }
        fields { ...Field }
        ${relations(levels)}
      }
    }
    fragment Table on ListInfo {
      name recordType orders key
      columns { path type order filter }
      defaultOrder { column direction }
      limits { size orders summarySize summaryBy summaryMetrics }
    }
    fragment Field on ListField { name path type container itemType ops choices { name label } ignoreCase autoLike }
    fragment Input on ListInputInfo {
      name kind type container itemType required nullable writeOnly masked key
      choices { name label }
      rules { min max pattern minLength maxLength scale }
    }`,
  };
}
