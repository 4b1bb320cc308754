import { createResolver, type Resolve } from "../downlevel/references.js";
import { isRecord } from "../json-schema.js";
import { type JsonObject, recordOf } from "./json.js";

/** Why `document` cannot be compared, as the rest of a sentence about it; `undefined` when it can. */
export function whyUnreadable(document: unknown): string | undefined {
  if (!isRecord(document)) return "is not an OpenAPI document: its top level is not an object";
  const { openapi, swagger } = document;
  if (openapi === undefined && swagger !== undefined) return "is Swagger 2.0; convert it to OpenAPI 3.0 or 3.1";
  if (openapi === undefined) return 'is not an OpenAPI document: it has no "openapi" field';
  // YAML reads an unquoted `3.0` as the number 3.
  if (openapi !== 3 && !/^3\.[01](\.|$)/.test(String(openapi))) {
    return `is OpenAPI ${JSON.stringify(openapi)}; only 3.0 and 3.1 can be compared`;
  }
  const malformed = ["paths", "webhooks", "components"].find((name) => !isRecord(document[name] ?? {}));
  return malformed && `is not an OpenAPI document: "${malformed}" is not an object`;
}

/** One of the two documents. It is only read, and nothing outside it is ever fetched. */
export class Source {
  readonly root: JsonObject;
  readonly is30: boolean;
  readonly resolve: Resolve;

  constructor(document: unknown, name: string) {
    const reason = whyUnreadable(document);
    if (reason) throw new TypeError(`The ${name} document ${reason}.`);
    this.root = recordOf(document);
    this.is30 = !String(this.root.openapi).startsWith("3.1");
    this.resolve = createResolver(this.root);
  }

  components(kind: string): JsonObject {
    return recordOf(recordOf(this.root.components)[kind]);
  }

  /** The object that `value` is or refers to. It keeps its `$ref` only when that leads outside, nowhere or in a circle. */
  follow(value: unknown): JsonObject {
    const seen = new Set<string>();
    let object = recordOf(value);
    while (typeof object.$ref === "string" && !seen.has(object.$ref)) {
      const { $ref, ...siblings } = object;
      const target = this.resolve(object.$ref)?.value;
      if (!isRecord(target)) break;
      seen.add(object.$ref);
      object = { ...target, ...siblings };
    }
    return object;
  }
}

/** The references that `follow` had to leave in `objects`. */
export function danglingIn(objects: readonly (JsonObject | undefined)[]): string[] {
  return [...new Set(objects.flatMap((object) => (typeof object?.$ref === "string" ? [object.$ref] : [])))];
}
