import { type $ZodType, type ParsePayload, regexes } from "zod/v4/core";
import { andThen } from "../../base/step.js";
import { type Context, copyOf, defOf, isRecursive, type Run, run, valuesOf, viewOf } from "./internals.js";
import { countIssues } from "./issues.js";
import { failingEarly } from "./long-array.js";

/** The children that a collection runs once per member, so the client decides how often they run. */
const REPEATED = ["element", "keyType", "valueType", "catchall", "rest"];

/** How many asynchronous members start together before the collection waits to see whether they failed. */
const FIRST_ROUND = 128;

/** Thrown through a collection's loop to leave it. */
const STOP = Symbol("stop");

/** The state of one run over one collection. */
interface Tally {
  /** How many more issues are wanted. Once it is negative, the collection has failed and stops reading. */
  left: number;
  /** The results of the asynchronous members started so far. */
  readonly pending: Promise<unknown>[];
  /** Further members start once this settles. Each round doubles, so lookups can still be batched. */
  round: Promise<unknown> | undefined;
  nextRound: number;
  /** The other side of an intersection may own the keys that this side refuses. */
  readonly sharesKeys: boolean;
}

/**
 * Copies `schema` with `changes`. If it is a collection, the copy stops reading members once it has more issues than
 * were asked for. The count is per collection, because a union or a `catch` may yet discard its failure.
 */
export function withBudget(schema: $ZodType, changes: Readonly<Record<string, unknown>>): $ZodType {
  const element = changes.element as $ZodType | undefined;
  const collection = counting(schema, changes);
  if (!element) return collection;
  return failingEarly(collection, element, (list) => counting(list, { element }));
}

function counting(schema: $ZodType, changes: object): $ZodType {
  const repeated = (Object.entries(changes) as [string, $ZodType][]).filter(
    ([slot, member]) => member && REPEATED.includes(slot),
  );
  if (repeated.length === 0) return copyOf(schema, changes);

  // A collection starts all its members before it first waits, so a variable is enough to find their tally.
  let current: Tally | undefined;
  let holdsItself: boolean | undefined;

  const guard = (member: $ZodType, isKey: boolean) =>
    viewOf(member, (payload, context) => {
      const tally = current;
      // Compiled code runs the members that it could not inline by itself, and stops at their first fault.
      if (!tally) return run(member, payload, context);
      if (tally.left < 0) {
        // Throwing would orphan the members still running, or the entry that Zod keeps open to detect cycles.
        holdsItself ??= isRecursive(collection);
        if (tally.pending.length > 0 || holdsItself) return payload;
        // A map reports the fault of a key only after reading its value. Leaving now would pass the map as valid.
        if (!isKey && defOf(schema).type === "map") return payload;
        throw STOP;
      }
      // A record cannot wait for its keys.
      if (!isKey || defOf(schema).type === "map") return readMember(member, payload, context, tally);
      const isExcused = tally.sharesKeys || isRetried(member, payload.value, schema);
      const result = run(member, payload, context);
      return isExcused || result instanceof Promise ? result : charge(tally, result);
    });

  const guards = repeated.map(([slot, member]) => [slot, guard(member, slot === "keyType")]);
  const collection = copyOf(schema, { ...changes, ...Object.fromEntries(guards) });

  return viewOf(collection, (payload, context) => {
    const outer = current;
    const left = context.maxIssues ?? 0;
    const sharesKeys = context.pooled === payload.value;
    const tally: Tally = {
      left,
      pending: [],
      round: undefined,
      nextRound: Math.max(left + 1, FIRST_ROUND),
      sharesKeys,
    };
    current = tally;
    try {
      return andThen(run(collection, payload, context), (result) => (tally.left < 0 ? abort(result) : result));
    } catch (thrown) {
      if (thrown === STOP) return abort(payload);
      throw thrown;
    } finally {
      current = outer;
    }
  });
}

function readMember(member: $ZodType, payload: ParsePayload, context: Context, tally: Tally): ReturnType<Run> {
  if (tally.pending.length >= tally.nextRound) {
    tally.round = Promise.all(tally.pending);
    tally.nextRound *= 2;
  }
  const result = tally.round
    ? tally.round.then(() => (tally.left < 0 ? payload : run(member, payload, context)))
    : run(member, payload, context);
  if (!(result instanceof Promise)) return charge(tally, result);
  const charged = result.then((settled) => (tally.left < 0 ? { ...settled, issues: [] } : charge(tally, settled)));
  tally.pending.push(charged);
  return charged;
}

/** Whether a refused key is no fault yet: a loose record keeps it, and any record tries digits again as a number. */
function isRetried(keyType: $ZodType, key: unknown, collection: $ZodType): boolean {
  const { mode } = defOf(collection) as { mode?: string };
  // Keys from a fixed list are reported together after the loop, so it has to finish.
  return mode === "loose" || valuesOf(keyType) !== undefined || (typeof key === "string" && regexes.number.test(key));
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
