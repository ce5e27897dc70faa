// Ways to write "mine, or my team's, or below me" by hand. Each reads the teams and walks the tree once.

const TEAMS = 'select team_id from member where person = $1';
const DEPARTMENTS = `with recursive below(id) as (
    select id from department where manager = $1
    union select child.id from department child join below on child.parent_id = below.id
  ) select id from below`;
const ROWS = 'select id, title, amount, created_at from expense';
/** One row more than a page, which tells whether another follows. */
const FIRST = 'order by created_at desc, id desc limit 21';
const IN_ARRAYS = `owner = $1 or team_id = any(array(${TEAMS})) or department_id = any(array(${DEPARTMENTS}))`;

export const STATEMENTS: Record<string, string> = {
  /** Finds all the caller's rows through the three indexes, and sorts them. */
  sort: `select * from (${ROWS} where ${IN_ARRAYS} offset 0) as readable ${FIRST}`,
  /** Leaves the choice between that and the order's index to PostgreSQL. */
  arrays: `${ROWS} where ${IN_ARRAYS} ${FIRST}`,
  /** Reads in order, and tests each row against two hash tables. */
  hashed: `${ROWS} where owner = $1 or team_id in (${TEAMS}) or department_id in (${DEPARTMENTS}) ${FIRST}`,
  /** Takes a page of each alternative, and merges them. */
  union: `(${ROWS} where owner = $1 ${FIRST})
    union (${ROWS} where team_id in (${TEAMS}) ${FIRST})
    union (${ROWS} where department_id in (${DEPARTMENTS}) ${FIRST}) ${FIRST}`,
};
