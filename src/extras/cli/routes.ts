import type { OperationInfo } from "../../index.js";
import { type Command, EXIT, parseCommandLine } from "./command.js";
import { inspect } from "./inspect.js";
import { aligned, print, printJson } from "./terminal.js";

const COLUMNS: Readonly<Record<string, (route: OperationInfo) => string>> = {
  METHOD: ({ method }) => method.toUpperCase(),
  PATH: ({ path }) => path,
  VERSION: ({ version }) => version ?? "",
  OPERATION: ({ id }) => id,
  SECURITY: ({ security }) => describeSecurity(security),
  MIDDLEWARE: ({ middleware }) => middleware.join(", "),
  NOTES: ({ hidden, constraints }) =>
    [...(hidden ? ["hidden"] : []), ...Object.entries(constraints).map(([name, rule]) => `${name}: ${rule}`)].join(
      "; ",
    ),
};

export const routes: Command = {
  help: `Usage: zornica routes <module> [options]

Lists the operations of the API that a JavaScript or TypeScript module exports,
hidden ones too, with the security that each enforces.

Options:
  --json           Print the operations as JSON
  --export <name>  The export to use, if the module has several APIs`,

  async run(args) {
    const line = parseCommandLine(args, ["module"], { json: { type: "boolean" }, export: { type: "string" } });
    const operations = await inspect("routes", line.module, line.export, {});
    if (line.json) printJson(operations);
    else print(operations.length > 0 ? table(operations) : ["No operations."]);
    return EXIT.ok;
  },
};

/** A column that would be empty is left out. */
function table(operations: readonly OperationInfo[]): string[] {
  const columns = Object.entries(COLUMNS).filter(([, cell]) => operations.some(cell));
  const rows = operations.map((operation) => columns.map(([, cell]) => cell(operation)));
  return aligned([columns.map(([heading]) => heading), ...rows]);
}

/** Every clause must hold. */
function describeSecurity(security: OperationInfo["security"]): string {
  if (!security) return "public";
  const { schemes, optional, roles, permissions, scopes, resources } = security;
  return [
    schemes.join(" or ") + (optional ? " (optional)" : ""),
    ...roles.map((anyOf) => `role ${anyOf.join(" or ")}`),
    ...permissions.map((permission) => `permission ${permission}`),
    ...scopes.map((scope) => `scope ${scope}`),
    ...resources.map((resource) => `resource ${resource}`),
  ].join("; ");
}
