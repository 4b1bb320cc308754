import { createRequire } from "node:module";
import { type Command, EXIT, type ExitCode, messageOf, UsageError } from "./command.js";
import { diff } from "./diff.js";
import { openapi } from "./openapi.js";
import { routes } from "./routes.js";
import { print, printNotice } from "./terminal.js";

const COMMANDS = new Map<string, Command>(Object.entries({ openapi, routes, diff }));

const HELP = `Usage: zornica <command> [options]

Commands:
  openapi <module>    Write the OpenAPI document of an API, or check a written one
  routes <module>     List the operations of an API with their security
  diff <old> <new>    List the changes between two OpenAPI documents

Options:
  -h, --help          Show this help, or that of a command
  -v, --version       Show the version

Exit codes: 0 success, 1 a check failed, 2 the command could not run.`;

/** Runs one command line. It never throws: an uncaught error would exit with 1, which means "a check failed". */
export async function run([name, ...args]: string[]): Promise<ExitCode> {
  const command = COMMANDS.get(name ?? "");
  try {
    if (command && !args.some(isHelp)) return await command.run(args);
    if (command) print(command.help.split("\n"));
    else if (name === "help" || isHelp(name)) print((COMMANDS.get(args[0] ?? "")?.help ?? HELP).split("\n"));
    else if (name === "--version" || name === "-v") print([version()]);
    else if (name === undefined) throw new UsageError("Name a command: openapi, routes or diff.");
    else throw new UsageError(`Unknown command "${name}". The commands are openapi, routes and diff.`);
    return EXIT.ok;
  } catch (error) {
    printNotice(`zornica: ${messageOf(error)}`.split("\n"));
    if (error instanceof UsageError) printNotice([`Run "zornica ${command ? `${name} ` : ""}--help" for usage.`]);
    return EXIT.error;
  }
}

function isHelp(argument: string | undefined): boolean {
  return argument === "--help" || argument === "-h";
}

/** Finds package.json by the package's name, which works from both the source and the build. */
function version(): string {
  const manifest: { version: string } = createRequire(import.meta.url)("zornica/package.json");
  return manifest.version;
}
