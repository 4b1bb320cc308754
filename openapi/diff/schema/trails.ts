import { type Finding, finding, type Located } from "../changes.js";
import type { Note } from "./comparison.js";

/** Where every component reaches every other, each operation would otherwise list all changes in the document. */
const MAX_PER_SEVERITY = 25;
/** An object on the way takes two steps. */
const MAX_STEPS = 32;

/** The way from one pair into another below it. With a summary, that stands for all changes below. */
export interface Link {
  readonly from: Pair;
  readonly to: Pair;
  readonly step: string;
  readonly summary: Finding | undefined;
}

/** The notes of a pair, from `start` up to `end`, that are the same number of links away. They travel together. */
interface Wave {
  readonly pair: Pair;
  readonly distance: number;
  readonly start: number;
  end: number;
}

/** An old and a new schema, with the nearest changes that they reach. With none, they allow the same values. */
export class Pair {
  readonly notes: Note[] = [];
  readonly waves: Wave[] = [];
  /** The links into this pair that have yet to carry its notes. */
  inbound: Link[] = [];
  /** For each note, the first link on the shortest way to it. An object for each way would take gigabytes. */
  readonly #ways: (Link | undefined)[] = [];
  readonly #counts = { breaking: 0, unjudged: 0, compatible: 0 };
  #lastSteps: string[] | undefined;

  /** Keeps a change unless it is known or there are enough. One more than is listed shows that the list is cut. */
  reach(note: Note, distance: number, way?: Link): void {
    if (this.#counts[note.severity] > MAX_PER_SEVERITY || this.notes.includes(note)) return;
    // Several variants may share a change.
    const isSame = (own: Note) => (own.step ?? "") === (note.step ?? "") && own.message === note.message;
    if (!way && this.notes.some((own, index) => !this.#ways[index] && isSame(own))) return;
    this.#counts[note.severity]++;
    this.#ways.push(way);
    const end = this.notes.push(note);
    const wave = this.waves.at(-1);
    if (wave?.distance === distance) wave.end = end;
    else this.waves.push({ pair: this, distance, start: end - 1, end });
  }

  list(root: string): Located[] {
    const changes = new Map<string, Located>();
    const listed = { breaking: 0, unjudged: 0, compatible: 0 };
    for (const note of this.notes) {
      const { code, severity, message } = note;
      const change =
        ++listed[severity] > MAX_PER_SEVERITY
          ? { location: root, ...finding("changes-omitted", severity, "More changes of this severity are not listed.") }
          : { location: root + this.#locationOf(note), code, severity, message };
      changes.set(`${change.location} ${severity} ${change.message}`, change);
    }
    return [...changes.values()];
  }

  #wayTo(note: Note): Link | undefined {
    return this.#ways[this.notes.indexOf(note)];
  }

  #locationOf(note: Note): string {
    const steps: string[] = [];
    for (let way = this.#wayTo(note); way; way = way.to.#wayTo(note)) {
      if (steps.length >= MAX_STEPS && way.to.#wayTo(note)) return `${steps.join("")}…${this.#lastStepTo(note)}`;
      steps.push(way.step);
    }
    return steps.join("") + (note.step ?? "");
  }

  /** Each pair on a long way remembers how it ends, so that operations do not each walk all of it. */
  #lastStepTo(note: Note): string {
    const known = (pair: Pair) => pair.#lastSteps?.[pair.notes.indexOf(note)];
    const ways: Link[] = [];
    let end: Pair = this;
    for (let way = end.#wayTo(note); way && !known(end); way = end.#wayTo(note)) {
      ways.push(way);
      end = way.to;
    }
    let last = known(end) || note.step || "";
    for (const { from, step } of ways.reverse()) {
      last ||= step;
      from.#lastSteps ??= [];
      from.#lastSteps[from.notes.indexOf(note)] = last;
    }
    return last;
  }
}

/**
 * Carries the changes of `pairs` up their inbound links, the nearest first. Working from the changes towards the
 * operations costs the same for any number of operations, and leaves a cycle with no change in it untouched.
 */
export function spreadChanges(pairs: readonly Pair[]): void {
  const byDistance: Wave[][] = [];
  const enqueue = (wave: Wave) => {
    byDistance[wave.distance] ??= [];
    byDistance[wave.distance]?.push(wave);
  };
  for (const pair of pairs) pair.waves.forEach(enqueue);

  for (const waves of byDistance) {
    for (const { pair, distance, start, end } of waves ?? []) {
      const notes = pair.notes.slice(start, end);
      for (const link of pair.inbound) {
        const { from, summary } = link;
        const count = from.waves.length;
        if (summary) from.reach(summary, distance + 1);
        else for (const note of notes) from.reach(note, distance + 1, link);
        const added = from.waves[count];
        if (added) enqueue(added);
      }
    }
  }
  for (const pair of pairs) pair.inbound = [];
}
