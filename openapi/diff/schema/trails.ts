import { type Finding, finding, type Located, type Severity } from "../changes.js";
import { cached } from "../json.js";
import type { Note } from "./comparison.js";

/** Where every component reaches every other, each operation would otherwise list all changes in the document. */
const MAX_PER_SEVERITY = 25;
/** An object on the way takes two steps. */
const MAX_STEPS = 32;

/** The shortest way from a pair of schemas to a change in or below it. */
interface Trail {
  readonly pair: Pair;
  readonly note: Note;
  readonly step: string;
  readonly rest: Trail | undefined;
  readonly lastStep: string;
  readonly length: number;
}

/** The way from one pair into another below it. With a summary, that stands for all changes below. */
export interface Link {
  readonly from: Pair;
  readonly to: Pair;
  readonly step: string;
  readonly summary: Finding | undefined;
}

/** An old and a new schema, with the nearest changes that they reach. With none, they allow the same values. */
export class Pair {
  readonly trails: Trail[] = [];
  readonly #notes: Record<Severity, Note[]> = { breaking: [], unjudged: [], compatible: [] };

  /** Keeps a change unless it is known, as when several variants share it, or there are enough. One more than is listed shows that the list is cut. */
  reach(note: Note, step: string, rest?: Trail): Trail | undefined {
    const known = this.#notes[note.severity];
    if (known.length > MAX_PER_SEVERITY || known.includes(note)) return undefined;
    if (!rest && this.trails.some((own) => !own.rest && own.step === step && own.note.message === note.message)) {
      return undefined;
    }
    known.push(note);
    const trail = {
      pair: this,
      note,
      step,
      rest,
      lastStep: rest?.lastStep || step,
      length: rest ? rest.length + 1 : 0,
    };
    this.trails.push(trail);
    return trail;
  }

  list(root: string): Located[] {
    const changes = new Map<string, Located>();
    for (const trail of this.trails) {
      const { code, severity, message } = trail.note;
      const change =
        this.#notes[severity][MAX_PER_SEVERITY] === trail.note
          ? { location: root, ...finding("changes-omitted", severity, "More changes of this severity are not listed.") }
          : { location: root + locationOf(trail), code, severity, message };
      changes.set(`${change.location} ${severity} ${change.message}`, change);
    }
    return [...changes.values()];
  }
}

/**
 * Carries changes up along `links`, the nearest first. Working from the changes towards the operations costs the same
 * for any number of operations, and leaves a cycle with no change in it untouched.
 */
export function spreadChanges(links: readonly Link[]): void {
  const into = new Map<Pair, Link[]>();
  for (const link of links) cached(into, link.to, () => []).push(link);
  // The trails of a pair travel together, so a link is visited once for each length and not once for each trail.
  const byLength: Map<Pair, Trail[]>[] = [];
  const enqueue = (trail: Trail, length: number) => {
    byLength[length] ??= new Map();
    cached(byLength[length], trail.pair, () => []).push(trail);
  };
  for (const pair of into.keys()) for (const trail of pair.trails) enqueue(trail, trail.length);

  for (const [length, level] of byLength.entries()) {
    for (const [pair, trails] of level ?? []) {
      for (const { from, step, summary } of into.get(pair) ?? []) {
        for (const trail of trails) {
          const longer = summary ? from.reach(summary, "") : from.reach(trail.note, step, trail);
          if (longer) enqueue(longer, length + 1);
        }
      }
    }
  }
}

function locationOf(start: Trail): string {
  let location = "";
  let steps = 0;
  for (let trail: Trail | undefined = start; trail; trail = trail.rest) {
    if (++steps > MAX_STEPS && trail.length > 1) return `${location}…${start.lastStep}`;
    location += trail.step;
  }
  return location;
}
