import { type Problem, problem } from "../http/problem.js";

/** Where a reader that recurses stops, whatever the depth limit: well before the call stack would overflow. */
export const MAX_RECURSION = 256;

/** The refusal of a body that nests past `limits.depth`. `place` says where, when that is known. */
export function tooDeep(depth: number, place?: string): Problem {
  return problem(400, `The body is nested more than ${depth} levels deep${place ? ` at ${place}` : ""}.`);
}

/**
 * Holds a parsed value to the depth limit, and deletes its `__proto__` keys in place. A scalar has depth 0, `[]` 1.
 * Only arrays and plain objects are entered. It does not recurse, so lifting the limit cannot overflow the stack; and
 * it enters a shared value once per level, so aliases cannot multiply the work.
 */
export function guardStructure(root: unknown, depth: number): unknown {
  const seen = new Set<object>();
  let level = new Set(isContainer(root) ? [root] : []);
  for (let reached = 1; level.size > 0; reached++) {
    if (reached > depth) throw tooDeep(depth);
    const next = new Set<object>();
    for (const container of level) {
      seen.add(container);
      Reflect.deleteProperty(container, "__proto__");
      for (const member of Object.values(container)) if (isContainer(member)) next.add(member);
    }
    // A path through more containers than exist has met one of them twice.
    if (reached > seen.size) throw problem(400, "The body holds a value that contains itself.");
    level = next;
  }
  return root;
}

function isContainer(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Array.isArray(value);
}
