import { isDeepStrictEqual } from 'node:util';
import type { Argument, Command, Option } from 'commander';

/** A flag or a positional argument. */
interface Input {
  value?: 'required' | 'optional';
  mandatory?: true;
  variadic?: true;
  default?: unknown;
  choices?: string[];
  variable?: string;
}

export interface CommandShape {
  /** By flag, or as `argument 1`. */
  inputs: Record<string, Input>;
  commands: Record<string, CommandShape>;
}

function describeValue({ variadic, defaultValue, argChoices }: Option | Argument): Input {
  return { variadic: variadic || undefined, default: defaultValue, choices: argChoices };
}

export function describeCommand(command: Command): CommandShape {
  const shape: CommandShape = { inputs: {}, commands: {} };
  for (const option of command.options) {
    const value = option.required ? 'required' : option.optional ? 'optional' : undefined;
    const mandatory = (option.mandatory && option.defaultValue === undefined) || undefined;
    for (const flag of [option.short, option.long]) {
      if (flag) shape.inputs[flag] = { value, mandatory, variable: option.envVar, ...describeValue(option) };
    }
  }
  for (const [index, argument] of command.registeredArguments.entries()) {
    shape.inputs[`argument ${String(index + 1)}`] = {
      mandatory: argument.required || undefined,
      ...describeValue(argument),
    };
  }
  for (const child of command.commands) {
    for (const name of [child.name(), ...child.aliases()]) shape.commands[name] = describeCommand(child);
  }
  return shape;
}

function* inputLosses(before: Input, after: Input): Generator<string> {
  if (after.value !== before.value && after.value !== 'optional') yield 'takes its value differently';
  if (before.variadic && !after.variadic) yield 'no longer takes several values';
  if (before.variable && after.variable !== before.variable) yield `no longer reads ${before.variable}`;
  if (!isDeepStrictEqual(before.default, after.default)) yield 'has another default';
  const { choices } = after;
  if (choices && !before.choices?.every((choice) => choices.includes(choice))) yield 'takes fewer values';
}

export function commandLosses(before: CommandShape, after: CommandShape | undefined, path = 'querygate'): string[] {
  if (!after) return [`${path} is gone`];
  return [
    ...Object.entries(before.inputs).flatMap(([name, was]) => {
      const is = after.inputs[name];
      return (is ? [...inputLosses(was, is)] : ['is gone']).map((loss) => `${path} ${name} ${loss}`);
    }),
    ...Object.entries(after.inputs)
      .filter(([name, { mandatory }]) => mandatory && !before.inputs[name]?.mandatory)
      .map(([name]) => `${path} ${name} is newly required`),
    ...Object.entries(before.commands).flatMap(([name, command]) =>
      commandLosses(command, after.commands[name], `${path} ${name}`),
    ),
  ];
}
