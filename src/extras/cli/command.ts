import { type ParseArgsConfig, parseArgs } from "node:util";

export const EXIT = { ok: 0, checkFailed: 1, error: 2 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export interface Command {
  readonly help: string;
  run(args: string[]): Promise<ExitCode>;
}

/** A mistake in the command line itself, which is answered with a pointer to the help. */
export class UsageError extends Error {}

type Options = NonNullable<ParseArgsConfig["options"]>;
type Values<O extends Options> = { [Name in keyof O]?: O[Name]["type"] extends "boolean" ? boolean : string };

/** Reads `args` as `options` and exactly the operands that `names` lists. */
export function parseCommandLine<const Name extends string, const O extends Options>(
  args: string[],
  names: readonly Name[],
  options: O,
): Values<O> & Record<Name, string> {
  const { values, positionals } = parseOptions(args, options);
  const [missing, extra] = [names[positionals.length], positionals[names.length]];
  if (missing !== undefined) throw new UsageError(`The argument <${missing}> is missing.`);
  if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}".`);
  const operands = Object.fromEntries(names.map((name, index) => [name, positionals[index]]));
  return { ...values, ...operands } as Values<O> & Record<Name, string>;
}

function parseOptions(args: string[], options: Options): { values: object; positionals: string[] } {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    // Node goes on to explain `--`, which is hardly ever the remedy.
    throw new UsageError(messageOf(error).replace(/ To specify a positional.*/s, ""));
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
