import { type Change, diffDocuments, SEVERITIES, type Severity, whyUnreadable } from "../../../openapi/diff/index.js";
import { type Command, EXIT, parseCommandLine } from "./command.js";
import { readDocument } from "./documents.js";
import { print, printJson } from "./terminal.js";

const LABELS: Readonly<Record<Severity, string>> = {
  breaking: "breaking",
  unjudged: "cannot judge",
  compatible: "compatible",
};

export const diff: Command = {
  help: `Usage: zornica diff <old> <new> [options]

Lists what changes for clients of <old> when the API moves to <new>. Each is an
OpenAPI 3.0 or 3.1 document, in JSON or YAML.

Options:
  --json      Print { breaking, changes } as JSON
  --strict    Also fail on a change that cannot be judged

Exit codes: 0 nothing breaks, 1 a breaking change, 2 unreadable input.`,

  async run(args) {
    const line = parseCommandLine(args, ["old", "new"], { json: { type: "boolean" }, strict: { type: "boolean" } });
    const result = diffDocuments(await readOpenApi(line.old), await readOpenApi(line.new));
    if (line.json) printJson(result);
    else print(report(result.changes));
    const isUnsure = result.changes.some(({ severity }) => severity === "unjudged");
    return result.breaking || (line.strict && isUnsure) ? EXIT.checkFailed : EXIT.ok;
  },
};

async function readOpenApi(file: string): Promise<unknown> {
  const document = await readDocument(file);
  const reason = whyUnreadable(document);
  if (reason) throw new Error(`${file} ${reason}.`);
  return document;
}

function report(changes: readonly Change[]): string[] {
  if (changes.length === 0) return ["No changes."];
  const lines = changes.flatMap(({ operation, severity, location, message, code }, index) => {
    const line = `  ${LABELS[severity].padEnd(12)}  ${location && `${location}: `}${message} [${code}]`;
    return operation === changes[index - 1]?.operation ? [line] : ["", operation, line];
  });
  const [breaking, unjudged, compatible] = SEVERITIES.map(
    (severity) => changes.filter((change) => change.severity === severity).length,
  );
  return [...lines.slice(1), "", `${breaking} breaking, ${unjudged} that cannot be judged, ${compatible} compatible.`];
}
