import { isRecord } from "../../json-schema.js";
import { cached, distinct, type JsonObject, listOf } from "../json.js";
import type { Source } from "../source.js";
import { normalize } from "./dialect.js";

/** One schema object of a document, normalized. Its subschemas are still as they were written. */
export interface Part {
  readonly id: number;
  readonly keywords: JsonObject;
  /** Those of the keywords that are not prose. */
  readonly significant: readonly string[];
}

/** The values that satisfy all of `parts`. There is one object for each set of parts, so recursion comes back to it. */
export interface Schema {
  readonly id: number;
  readonly parts: readonly Part[];
  readonly reader: Reader;
  /** The results of `memoized` functions. A WeakMap with millions of entries costs several times as much. */
  readonly memos: unknown[];
}

/** Keywords that say nothing about the values that are sent. */
const PROSE = new Set(["title", "summary", "description", "example", "examples", "deprecated", "$comment"]);

/** Reads the schemas of one document, each once. */
export class Reader {
  readonly source: Source;
  readonly #parts = new Map<unknown, Part>();
  readonly #schemas = new Map<string | number, Schema>();
  readonly #bySource = new Map<unknown, Schema>();
  #subtypes: Map<Part, string[]> | undefined;

  constructor(source: Source) {
    this.source = source;
  }

  /** The schema that holds when all of `written` do. */
  schema(...written: unknown[]): Schema {
    const read = () => this.conjoin(written.map((one) => this.part(one)).filter((part) => part.significant.length > 0));
    // Nearly always one part speaks and the others are silent.
    const [only, another] = written.filter((one) => one !== undefined);
    return another === undefined ? cached(this.#bySource, identityOf(only), read) : read();
  }

  conjoin(members: readonly Part[]): Schema {
    const parts = members.length > 1 ? distinct(members).sort((a, b) => a.id - b.id) : members;
    const key = parts.length === 1 && parts[0] ? parts[0].id : parts.map(({ id }) => id).join();
    return cached(this.#schemas, key, () => ({ id: this.#schemas.size, parts, reader: this, memos: [] }));
  }

  /** A bare reference is the part that it leads to, so all uses of a component are compared as one. */
  part(written: unknown): Part {
    const aliases: Part[] = [];
    let part = this.#read(written);
    while (part.significant.length === 1 && part.significant[0] === "$ref" && !aliases.includes(part)) {
      aliases.push(part);
      part = this.target(part) ?? part;
    }
    return part;
  }

  /** What the `$ref` of `part` points at, if it has one and that is in the document. */
  target({ keywords: { $ref } }: Part): Part | undefined {
    const target = typeof $ref === "string" ? this.source.resolve($ref) : undefined;
    return target && this.#read(target.value);
  }

  /** The names of the components that extend `base` through `allOf`. */
  subtypesOf(base: Part): readonly string[] {
    if (!this.#subtypes) {
      this.#subtypes = new Map();
      for (const [name, component] of Object.entries(this.source.components("schemas"))) {
        for (const member of listOf(this.#read(component).keywords.allOf)) {
          cached(this.#subtypes, this.part(member), () => []).push(name);
        }
      }
    }
    return this.#subtypes.get(base) ?? [];
  }

  #read(written: unknown): Part {
    return cached(this.#parts, identityOf(written), () => {
      const keywords = normalize(written, this.source.is30);
      const significant = Object.keys(keywords).filter((keyword) => !PROSE.has(keyword) && !keyword.startsWith("x-"));
      return { id: this.#parts.size, keywords, significant };
    });
  }
}

/** Equal references are read once. Equal inline schemas must stay apart, or a change to both would be listed for one. */
function identityOf(written: unknown): unknown {
  const isBare = isRecord(written) && typeof written.$ref === "string" && Object.keys(written).length === 1;
  if (isBare) return written.$ref;
  // Text in the place of a schema says nothing, and must not pass for a reference.
  return typeof written === "string" ? undefined : written;
}

let memoCount = 0;

/** Computes something about a schema once. */
export function memoized<V extends object>(compute: (schema: Schema) => V): (schema: Schema) => V {
  const slot = memoCount++;
  return (schema) => {
    schema.memos[slot] ??= compute(schema);
    return schema.memos[slot] as V;
  };
}
