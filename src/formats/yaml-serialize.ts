import { quote, withPoint, writeYaml } from "../base/yaml-write.js";

/**
 * The most that is written in block style. Each key, value and line of text costs `line` and its depth, because the
 * library builds a node for it and indents it. Without this, a 1 MiB request that a handler sends back can take seconds
 * and become 130 MB of indentation.
 */
const BLOCK_STYLE = { budget: 4_000_000, line: 16 };
/** A reader looks for the colon only within 1,024 characters of a key's start, unless `?` comes before the key. */
const LONGEST_IMPLICIT_KEY = 1000;

/** Writes a response in block style, or a very large one in flow style, which is quick and needs no indentation. */
export function serializeYaml(value: unknown): string {
  return blockCost(value, 0) <= BLOCK_STYLE.budget ? writeYaml(value) : `${flow(value) ?? "null"}\n`;
}

function blockCost(value: unknown, depth: number): number {
  const line = BLOCK_STYLE.line + depth;
  let cost = line;
  if (typeof value === "string") {
    for (let at = value.indexOf("\n"); at !== -1; at = value.indexOf("\n", at + 1)) cost += line;
  } else if (Array.isArray(value)) {
    for (const item of value) cost += blockCost(item, depth + 1);
  } else if (typeof value === "object" && value !== null) {
    for (const [key, member] of Object.entries(value)) cost += blockCost(key, depth + 1) + blockCost(member, depth + 1);
  }
  return cost;
}

/** Follows `JSON.stringify`: `undefined` means "leave it out". */
function flow(value: unknown): string | undefined {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number") return withPoint(JSON.stringify(value));
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${Array.from(value, (item) => flow(item) ?? "null").join(", ")}]`;
  if ("toJSON" in value && typeof value.toJSON === "function") return flow(value.toJSON());
  const pairs: string[] = [];
  for (const [name, member] of Object.entries(value)) {
    const key = quote(name);
    const text = flow(member);
    if (text !== undefined) pairs.push(`${key.length > LONGEST_IMPLICIT_KEY ? "? " : ""}${key}: ${text}`);
  }
  return `{${pairs.join(", ")}}`;
}
