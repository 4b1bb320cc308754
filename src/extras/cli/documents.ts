import { parse } from "yaml";
import { writeYaml } from "../../base/yaml-write.js";
import { messageOf } from "./command.js";
import { readText } from "./files.js";
import { escapeRawControls } from "./terminal.js";

export type DocumentFormat = "json" | "yaml";

/** The check for repeated keys takes quadratic time. Without it the last one counts, as it does in JSON. */
const YAML_INPUT = { merge: true, uniqueKeys: false, maxAliasCount: 10_000, logLevel: "error" } as const;

export async function readDocument(file: string): Promise<unknown> {
  return parseDocument(await readText(file), file);
}

/** Tells JSON from YAML by the content, since standard input has no file name. */
export function parseDocument(text: string, file: string): unknown {
  if (text.trim() === "") throw new Error(`${file} is empty.`);
  if (/^\s*[{[]/.test(text)) {
    try {
      return JSON.parse(text);
    } catch (cause) {
      // YAML can start with a bracket too.
      if (formatOf(file) !== "yaml") throw new Error(`${file} is not valid JSON: ${jsonFault(cause, text)}`, { cause });
    }
  }
  try {
    return parse(text, YAML_INPUT);
  } catch (cause) {
    throw new Error(`${file} is not valid YAML: ${messageOf(cause).replace(/:?\n.*/s, "")}.`, { cause });
  }
}

function jsonFault(error: unknown, text: string): string {
  const lineAt = (_: string, offset: string) => `at line ${text.slice(0, Number(offset)).split("\n").length}`;
  return `${messageOf(error)
    .replace(/at position (\d+).*/, lineAt)
    .replace(/\s+/g, " ")}.`;
}

export function formatOf(file: string | undefined): DocumentFormat {
  return /\.ya?ml$/i.test(file ?? "") ? "yaml" : "json";
}

export function serializeDocument(document: unknown, format: DocumentFormat): string {
  const text = format === "yaml" ? writeYaml(document) : `${JSON.stringify(document, undefined, 2)}\n`;
  return escapeRawControls(text);
}
