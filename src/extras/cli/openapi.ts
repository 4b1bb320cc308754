import { existsSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { type Command, EXIT, type ExitCode, messageOf, parseCommandLine, UsageError } from "./command.js";
import { formatOf, parseDocument, serializeDocument } from "./documents.js";
import { readText, writeText } from "./files.js";
import { inspect } from "./inspect.js";
import { printNotice } from "./terminal.js";

const OPTIONS = {
  out: { type: "string", short: "o" },
  format: { type: "string" },
  "openapi-version": { type: "string" },
  "api-version": { type: "string" },
  export: { type: "string" },
  check: { type: "boolean" },
  ignore: { type: "string" },
  strict: { type: "boolean" },
} as const;

export const openapi: Command = {
  help: `Usage: zornica openapi <module> [options]

Writes the OpenAPI document of the API that a JavaScript or TypeScript module
exports. Warnings go to standard error.

Options:
  -o, --out <file>             Write to this file instead of standard output
  --format <json|yaml>         Default: yaml for a .yaml or .yml file, else json
  --openapi-version <3.1|3.0>  Default: 3.1
  --check                      Write nothing; fail if the --out file is stale
  --strict                     Fail if the conversion to 3.0 gives a warning
  --ignore <codes>             Drop these warning codes or categories: a,b
  --api-version <version>      Describe this version of a versioned API
  --export <name>              The export to use, if the module has several APIs

Exit codes: 0 success, 1 --check or --strict failed, 2 the command could not run.`,

  async run(args) {
    const line = parseCommandLine(args, ["module"], OPTIONS);
    const version = oneOf("--openapi-version", line["openapi-version"] ?? "3.1", ["3.1", "3.0"]);
    const format = oneOf("--format", line.format ?? formatOf(line.out), ["json", "yaml"]);
    if (line.check && line.out === undefined) throw new UsageError("--check needs --out, the file to check.");

    const ignore = line.ignore?.split(",").map((name) => name.trim());
    const options = { version, strict: line.strict, ignore, apiVersion: line["api-version"] };
    const { document, warnings, isRefused } = await inspect("openapi", line.module, line.export, options);
    printNotice(warnings.map(({ code, path, message }) => `warning: ${path}: ${message} [${code}]`));
    if (isRefused) return fail("--strict failed. Fix what 3.0 cannot say, or accept it with --ignore <codes>.");

    if (line.out === undefined) process.stdout.write(serializeDocument(document, format));
    else if (line.check) return check(line.out, document);
    else await writeText(line.out, serializeDocument(document, format));
    return EXIT.ok;
  },
};

function oneOf<const T extends string>(option: string, value: string, allowed: readonly T[]): T {
  const found = allowed.find((one) => one === value);
  if (found === undefined) throw new UsageError(`${option} takes ${allowed.join(" or ")}, not "${value}".`);
  return found;
}

/** Compares data, not text, so that neither a checkout's line endings nor a formatter makes a file stale. */
async function check(file: string, document: unknown): Promise<ExitCode> {
  const remedy = "Run the command without --check to write it.";
  if (!existsSync(file)) return fail(`${file} does not exist. ${remedy}`);
  const text = await readText(file);
  try {
    return isDeepStrictEqual(parseDocument(text, file), document) ? EXIT.ok : fail(`${file} is stale. ${remedy}`);
  } catch (error) {
    return fail(`${messageOf(error)} ${remedy}`);
  }
}

function fail(message: string): ExitCode {
  printNotice([`zornica: ${message}`]);
  return EXIT.checkFailed;
}
