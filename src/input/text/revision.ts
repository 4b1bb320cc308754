import { type Awaitable, andThen } from "../../base/step.js";
import { Problem } from "../../http/problem.js";
import { type Issue, type Parse, Refusal } from "../../schema/contract.js";

/** The most times that one request's values are validated again. Each time may run the schema's callbacks. */
const MOST_ROUNDS = 3;

/** The codes that say a value is of the wrong type, as opposed to being too large or failing a refinement. */
const WRONG_TYPE = ["invalid_type", "invalid_value", "invalid_union"];

/** A place in a request whose text has another reading. */
export interface Choice {
  /** The same for this place each time that the request is read. */
  readonly id: string;
  /** Whether only a fault of type calls for the other reading. */
  readonly ifWrongType?: boolean;
  /** Whether a callback gets the value before its type is checked, as a preprocessor does. */
  readonly isUntyped?: boolean;
}

/**
 * Some text has several readings: `5` is a number or a string, and a blank is `""` or absent. The readers choose by the
 * JSON Schema, which does not show refinements. This records which choices the schema refused, so that reading the
 * same request again takes the next reading in those places, and changes nothing else.
 */
export class Revision {
  /** How many readings were refused, by the id of the choice. */
  readonly #refused = new Map<string, number>();
  /** For each object or array that was read, its members that have another reading. */
  readonly #choices = new WeakMap<object, Map<string, Choice>>();

  /** The index of the reading to use. */
  turnOf(id: string): number {
    return this.#refused.get(id) ?? 0;
  }

  /** Records that `container[key]` has another reading. */
  note(container: object, key: string | number, choice: Choice): void {
    this.#choices.set(container, (this.#choices.get(container) ?? new Map()).set(String(key), choice));
  }

  /** Gives up the readings in `value` that `issues` point at or into. Returns their choices. */
  refuse(value: unknown, issues: readonly Issue[]): Choice[] {
    const refused = new Map<string, Choice>();
    for (const { code, path } of issues) {
      let container = value;
      for (const key of path) {
        const choice = this.#choices.get(container as object)?.get(String(key));
        if (choice && (!choice.ifWrongType || WRONG_TYPE.includes(code))) refused.set(choice.id, choice);
        container = (container as Record<PropertyKey, unknown> | undefined)?.[key];
      }
    }
    for (const id of refused.keys()) this.#refused.set(id, this.turnOf(id) + 1);
    return [...refused.values()];
  }
}

/**
 * The verdict on text that `parse` has refused once: it is parsed again while a refused value has another reading.
 * `read` must give the same value each time, but for what the revision changes.
 */
export function revise(
  first: Refusal,
  read: (revision: Revision) => unknown,
  parse: Parse,
  maxIssues: number,
): unknown {
  const revision = new Revision();
  const settle = (verdict: unknown, value: unknown, round: number): Awaitable<unknown> => {
    if (!(verdict instanceof Refusal) || round === MOST_ROUNDS) return verdict;
    const refused = revision.refuse(value, verdict.issues);
    if (refused.length === 0) return verdict;
    const revised = read(revision);
    const again = () => parse(revised, maxIssues);
    const next = refused.some(({ isUntyped }) => isUntyped) ? unlessMistyped(again, verdict) : again();
    return andThen(next, (settled) => (settled === verdict ? verdict : settle(settled, revised, round + 1)));
  };
  return settle(first, read(revision), 0);
}

/** A callback written for text, such as `(text) => text.trim()`, throws for another reading. That must not be a 500. */
function unlessMistyped(parse: () => unknown, refusal: Refusal): unknown {
  const recover = (error: unknown) => {
    if (error instanceof Problem) throw error;
    return refusal;
  };
  try {
    const verdict = parse();
    return verdict instanceof Promise ? verdict.catch(recover) : verdict;
  } catch (error) {
    return recover(error);
  }
}
