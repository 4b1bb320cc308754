import { resolve } from "node:path";
import { createJiti } from "jiti";
import { messageOf } from "./command.js";
import type { InspectedApi } from "./protocol.js";

/** Runs a JavaScript or TypeScript module and finds the API that it exports. */
export async function loadApi(file: string, exportName: string | undefined): Promise<InspectedApi> {
  const exports = await exportsOf(file);
  const names = [...exports.keys()];
  const found = names.length > 0 ? `It exports: ${names.join(", ")}.` : "It exports nothing.";
  if (exportName !== undefined) {
    const named = exports.get(exportName);
    if (isApi(named)) return named;
    if (!exports.has(exportName)) throw new Error(`${file} has no export "${exportName}". ${found}`);
    throw new Error(`The export "${exportName}" of ${file} is not an API. Export the result of createApi().`);
  }

  const preferred = exports.get("default");
  if (isApi(preferred)) return preferred;
  const [only, another] = new Set([...exports.values()].filter(isApi));
  if (!only) throw new Error(`${file} exports no API. Export the result of createApi(). ${found}`);
  if (!another) return only;
  const candidates = names.filter((name) => isApi(exports.get(name)));
  throw new Error(`${file} exports several APIs: ${candidates.join(", ")}. Choose one with --export.`);
}

async function exportsOf(file: string): Promise<Map<string, unknown>> {
  const path = resolve(file);
  try {
    const loaded = await createJiti(path, { interopDefault: false, tsconfigPaths: true }).import(path);
    // CommonJS has its exports in place of the namespace, or as its default.
    if (isApi(loaded)) return new Map([["default", loaded]]);
    const namespace: Record<string, unknown> = Object(loaded);
    const members = Object.entries(isApi(namespace.default) ? {} : Object(namespace.default));
    return new Map([...members.filter(([, value]) => isApi(value)), ...Object.entries(namespace)]);
  } catch (cause) {
    throw new Error(describeFailure(file, cause), { cause });
  }
}

function isApi(value: unknown): value is InspectedApi {
  const { openapi, operations }: Partial<InspectedApi> = Object(value);
  return typeof openapi === "function" && Array.isArray(operations);
}

/** The message, and the frames of the stack that are in the user's own code. */
export function describeFailure(file: string, error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const frames = stack
    .split("\n")
    .filter((line) => /^\s+at .*:\d+/.test(line) && !/node_modules|node:|[/\\]cli[/\\]/.test(line));
  return [`Cannot load ${file}: ${messageOf(error).trim()}`, ...frames].join("\n");
}
