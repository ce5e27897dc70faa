import type { InputPath } from '../../request/reasons.js';

/** An error as it stands in a GraphQL reply. */
export interface ReplyError {
  message: string;
  extensions?: Readonly<Record<string, unknown>>;
}

export interface FieldProblem {
  /** The form's field, and the way on into its rows. Empty for the form as a whole. */
  path: InputPath;
  message: string;
}

interface Details {
  code?: string;
  problems?: readonly FieldProblem[];
  graphQLErrors?: readonly ReplyError[];
  cause?: unknown;
}

const STATUSES = {
  BAD_REQUEST: 400,
  QUERY_CONDITION_ERROR: 400,
  QUERY_CONDITION_NOT_SUPPORT: 400,
  WRITE_REFUSED: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  NOT_OFFERED: 405,
  STALE_VERSION: 409,
  DATABASE_UNAVAILABLE: 503,
  OVERLOADED: 503,
  QUERY_TIMEOUT: 504,
} as const;

/** What a provider rejects with. It has the members that react-admin reads, and those that Refine reads. */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';
  /** The HTTP status that fits, which auth providers go by. It is 0 when no reply came. */
  readonly status: number;
  readonly statusCode: number;
  readonly code: string | undefined;
  /** For react-admin: messages nested as the form's values are. */
  readonly body: { errors?: Record<string, unknown> } = {};
  /** For Refine: messages by dotted field name. */
  readonly errors: Record<string, string> | undefined;
  /** The server's own errors, where `failureOf` finds them. */
  readonly graphQLErrors: readonly ReplyError[];

  constructor(message: string, status: number, { code, problems = [], graphQLErrors = [], cause }: Details = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.status = this.statusCode = status;
    this.code = code;
    this.graphQLErrors = graphQLErrors;
    // With any `errors`, react-admin leaves the telling to the form. So there are none unless a field has one.
    const onFields = merged(problems.filter(({ path }) => path.length > 0));
    if (onFields.length === 0) return;
    this.errors = Object.fromEntries(onFields.map((problem) => [problem.path.join('.'), problem.message]));
    // The form may have no input for a field. react-admin shows this one in its notification.
    this.body.errors = nested([...onFields, { path: ['root', 'serverError'], message }]);
  }
}

export function statusOf(code: string | undefined): number | undefined {
  return code !== undefined && Object.hasOwn(STATUSES, code) ? STATUSES[code as keyof typeof STATUSES] : undefined;
}

/** An error that is found before the server is asked. */
export function refusal(code: keyof typeof STATUSES, message: string, problems?: FieldProblem[]): ProviderError {
  return new ProviderError(message, STATUSES[code], { code, problems });
}

export function refusedFields(problems: FieldProblem[]): ProviderError {
  return refusal('WRITE_REFUSED', problems.map(({ message }) => message).join(' '), problems);
}

function merged(problems: readonly FieldProblem[]): FieldProblem[] {
  const byName = new Map<string, FieldProblem>();
  for (const { path, message } of problems) {
    const earlier = byName.get(path.join('.'))?.message;
    byName.set(path.join('.'), { path, message: earlier && earlier !== message ? `${earlier} ${message}` : message });
  }
  return [...byName.values()];
}

function nested(problems: readonly FieldProblem[]): Record<string, unknown> {
  const top: Record<string, unknown> = {};
  for (const { path, message } of problems) {
    let holder = top;
    for (const [index, step] of path.entries()) {
      const next = path[index + 1];
      if (next === undefined) holder[step] = message;
      else if (!Object.hasOwn(holder, step) || typeof holder[step] !== 'object')
        holder[step] = typeof next === 'number' ? [] : {};
      holder = holder[step] as Record<string, unknown>;
    }
  }
  return top;
}
