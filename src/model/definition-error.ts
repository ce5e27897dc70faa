export interface DefinitionProblem {
  /** What was passed to `defineType` (the entity) or returned by `defineList`. */
  readonly subject: object;
  /** The name of that type or list. */
  readonly name: string;
  /** Where in its options, such as `['filters', 'age', 'ops', 0]`. */
  readonly at: readonly (string | number)[];
  readonly message: string;
}

/** Everything that is wrong with the lists and types of a schema, found at start-up. */
export class DefinitionError extends Error {
  constructor(readonly problems: readonly DefinitionProblem[]) {
    super(problems.map(({ name, at, message }) => `${[name, ...at].join('.')}: ${message}`).join('\n'));
    this.name = 'DefinitionError';
  }
}

export type Report = (at: readonly (string | number)[], message: string) => void;

export function within(report: Report, ...prefix: (string | number)[]): Report {
  return (at, message) => {
    report([...prefix, ...at], message);
  };
}
