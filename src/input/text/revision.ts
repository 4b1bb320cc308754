import { type Awaitable, andThen } from "../../base/step.js";
import { type Issue, type Parse, Refusal } from "../../schema/contract.js";

/** The most times that one request's values are validated again. Each time may run the schema's callbacks. */
const MOST_ROUNDS = 3;

/**
 * Some text has several readings: `5` is a number or a string, and a blank is `""` or absent. The readers choose by the
 * JSON Schema, which does not show refinements. This records which choices the schema refused, so that reading the
 * same request again takes the next reading in those places, and changes nothing else.
 */
export class Revision {
  /** How many readings were refused, by the location of the text. */
  readonly #refused = new Map<string, number>();
  /** For each object or array that was read, the locations of its members that have another reading. */
  readonly #open = new WeakMap<object, Map<string, string>>();

  /** The index of the reading to use for the text at `location`. */
  turnOf(location: string): number {
    return this.#refused.get(location) ?? 0;
  }

  /** Records that `container[key]` was read from the text at `location`, which has another reading. */
  noteOpen(container: object, key: string | number, location: string): void {
    this.#open.set(container, (this.#open.get(container) ?? new Map()).set(String(key), location));
  }

  /** Gives up the readings in `value` that `issues` point at. Returns whether there were any. */
  refuse(value: unknown, issues: readonly Issue[]): boolean {
    const locations = new Set(issues.flatMap(({ path }) => this.#locationOf(value, path) ?? []));
    for (const location of locations) this.#refused.set(location, this.turnOf(location) + 1);
    return locations.size > 0;
  }

  #locationOf(value: unknown, path: readonly PropertyKey[]): string | undefined {
    const container = path.slice(0, -1).reduce((at, key) => (at as Record<PropertyKey, unknown>)?.[key], value);
    return path.length === 0 ? undefined : this.#open.get(container as object)?.get(String(path.at(-1)));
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
    if (!revision.refuse(value, verdict.issues)) return verdict;
    const revised = read(revision);
    return andThen(parse(revised, maxIssues), (next) => settle(next, revised, round + 1));
  };
  return settle(first, read(revision), 0);
}
