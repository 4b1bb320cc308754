import type { Change } from "./changes.js";
import { compareOperations } from "./operations.js";
import { SchemaGraph } from "./schema/graph.js";
import { Source } from "./source.js";

export { type Change, type ChangeCode, SEVERITIES, type Severity } from "./changes.js";
export { whyUnreadable } from "./source.js";

export interface Diff {
  /** Whether any change is breaking. One that could not be judged does not count. */
  readonly breaking: boolean;
  /** The changes of one operation are adjacent, the worst first. */
  readonly changes: readonly Change[];
}

/**
 * Lists what changes for a client written against `oldDocument` when the API moves to `newDocument`. Each may be
 * OpenAPI 3.0 or 3.1; anything else throws a `TypeError`.
 */
export function diffDocuments(oldDocument: unknown, newDocument: unknown): Diff {
  const [before, after] = [new Source(oldDocument, "old"), new Source(newDocument, "new")];
  const changes = compareOperations({ before, after, schemas: new SchemaGraph(before, after) });
  return { breaking: changes.some(({ severity }) => severity === "breaking"), changes };
}
