export interface ErrorDescription {
  type: string;
  /** An SQLSTATE or a system error code. */
  code?: string;
  frames?: string[];
  cause?: ErrorDescription;
}

const CODE = /^[A-Z0-9_]{1,64}$/;
const FRAME = /^at .*:\d+:\d+\)?$/;
const MAX_FRAMES = 12;

export function asCode(value: unknown): string | undefined {
  return typeof value === 'string' && CODE.test(value) ? value : undefined;
}

/** What may be recorded of an error. Its message is left out, because PostgreSQL and graphql-js quote values there. */
export function describeError(error: unknown, causesLeft = 2): ErrorDescription {
  if (typeof error !== 'object' || error === null) return { type: typeof error };
  const { code, stack, message, cause } = error as Record<string, unknown>;
  return {
    type: (Object.getPrototypeOf(error) as object | null)?.constructor.name ?? 'Object',
    code: asCode(code),
    frames: typeof stack === 'string' ? framesOf(stack, typeof message === 'string' ? message : '') : undefined,
    cause: cause !== undefined && causesLeft > 0 ? describeError(cause, causesLeft - 1) : undefined,
  };
}

function framesOf(stack: string, message: string): string[] {
  // A stack starts with the message, and a quoted value can hold lines that look like frames.
  return (message ? stack.replace(message, '') : stack)
    .split('\n')
    .slice(1)
    .map((line) => line.trim())
    .filter((line) => FRAME.test(line))
    .slice(0, MAX_FRAMES)
    .filter((line) => !message.includes(line));
}
