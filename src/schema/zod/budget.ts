import { type $ZodType, isRecursiveSchema, type ParsePayload, regexes } from "zod/v4/core";
import { andThen } from "../library.js";
import { countIssues } from "./issues.js";
import { viewOf } from "./nodes.js";
import { copyOf } from "./tree.js";

/** The children that a collection runs once per member, and so as often as the client likes. */
const REPEATED = ["element", "keyType", "valueType", "catchall", "rest"];

/** Thrown through a collection's loop to leave it. */
const STOP = Symbol("stop");

/** One reading of one collection. */
interface Tally {
  /** Negative once the collection has more issues than anyone will see, and so has failed for good. */
  left: number;
  pending: boolean;
  /** The other side of an intersection may own the keys that this side refuses. */
  readonly sharesKeys: boolean;
}

/**
 * Copies `schema` with `changes`. If it is a collection, the copy stops reading members once it has more issues than
 * were asked for. The count is per collection, because a union or a `catch` may yet discard its failure.
 */
export function withBudget(schema: $ZodType, changes: object): $ZodType {
  const repeated = (Object.entries(changes) as [string, $ZodType][]).filter(([slot]) => REPEATED.includes(slot));
  if (repeated.length === 0) return copyOf(schema, changes);

  // A collection starts all its members before it first waits, so a variable is enough to find their tally.
  let current: Tally | undefined;
  let isRecursive: boolean | undefined;

  const guard = (member: $ZodType, isKey: boolean) =>
    viewOf(member, {
      run(payload, context) {
        const tally = current;
        // Compiled code runs the members that it could not inline by itself, and stops at their first fault.
        if (!tally) return member._zod.run(payload, context);
        if (tally.left < 0) {
          // Throwing would orphan the members still running, or the entry that Zod keeps open to detect cycles.
          isRecursive ??= isRecursiveSchema(collection);
          if (tally.pending || isRecursive) return payload;
          throw STOP;
        }
        const { value } = payload;
        const result = member._zod.run(payload, context);
        if (isKey && (tally.sharesKeys || isRetried(member, value, schema))) return result;
        if (!(result instanceof Promise)) return charge(tally, result);
        tally.pending = true;
        return result.then((settled) => (tally.left < 0 ? { ...settled, issues: [] } : charge(tally, settled)));
      },
    });

  const guards = repeated.map(([slot, member]) => [slot, guard(member, slot === "keyType")]);
  const collection = copyOf(schema, { ...changes, ...Object.fromEntries(guards) });

  return viewOf(collection, {
    run(payload, context) {
      const outer = current;
      const tally = { left: context.maxIssues ?? 0, pending: false, sharesKeys: context.pooled === payload.value };
      current = tally;
      try {
        return andThen(collection._zod.run(payload, context), (result) => (tally.left < 0 ? abort(result) : result));
      } catch (thrown) {
        if (thrown === STOP) return abort(payload);
        throw thrown;
      } finally {
        current = outer;
      }
    },
  });
}

/** Whether a refused key is no fault yet: a loose record keeps it, and any record tries digits again as a number. */
function isRetried(keyType: $ZodType, key: unknown, collection: $ZodType): boolean {
  const { type, mode } = collection._zod.def as { type: string; mode?: string };
  if (type !== "record") return false;
  // Keys from a fixed list are reported together after the loop, so it has to finish.
  return mode === "loose" || keyType._zod.values !== undefined || (typeof key === "string" && regexes.number.test(key));
}

function charge(tally: Tally, result: ParsePayload): ParsePayload {
  if (result.issues.length === 0) return result;
  tally.left -= countIssues(result.issues);
  return tally.left < 0 ? abort(result) : result;
}

/** Keeps every enclosing refinement from running on members that were never read. */
function abort(result: ParsePayload): ParsePayload {
  const last = result.issues.at(-1);
  if (last) Object.assign(last, { continue: false });
  return result;
}
