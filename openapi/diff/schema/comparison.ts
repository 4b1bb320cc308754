import type { Finding } from "../changes.js";
import type { Schema } from "./reader.js";

/** A change at a value, or at the member that `step` leads to. */
export interface Note extends Finding {
  readonly step?: string;
}

/** Two schemas that are still to be compared. */
export interface Descent {
  readonly before: Schema;
  readonly after: Schema;
  /** Whether these are the `fields` of two variants, of which only the properties count. */
  readonly isFields?: boolean;
  /** Such as `.name` or `[]`. */
  readonly step: string;
  /** When present, any change within is reported as this and no more. */
  readonly summary?: Finding;
}

/** Comparing two schemas looks at one level, and names the pairs below it. No step recurses. */
export type Outcome = Note | Descent;

export function isDescent(outcome: Outcome): outcome is Descent {
  return "before" in outcome;
}
