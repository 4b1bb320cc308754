import type { SchemaGraph } from "./schema/graph.js";
import type { Source } from "./source.js";

/** What every step of one comparison shares. */
export interface Context {
  readonly before: Source;
  readonly after: Source;
  readonly schemas: SchemaGraph;
}
