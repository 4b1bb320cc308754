import { type OpenApiWarning, type OpenApiWarningCode, warning } from "../diagnostics.js";
import { isRecord, type JsonSchema, toPointer } from "../json-schema.js";
import { createResolver, type Resolve, type Target } from "./references.js";
import type { JsonObject, Keys } from "./walk.js";

/** Reports a loss at one keyword of the object being converted. */
export type Warn = (code: OpenApiWarningCode, keyword: string, message: string) => void;

/** The state of one conversion. */
export class Conversion {
  readonly resolve: Resolve;
  /** Schemas that move into `components.schemas`, by their pointer in the 3.1 document. */
  readonly hoisted = new Map<string, Target & { readonly name: string }>();
  /** The references being replaced by their targets right now. Meeting one of them again is a cycle. */
  readonly inlining = new Set<string>();
  /** Whether the 3.0 form of a schema accepts more than the original, for the schemas already examined. */
  readonly loosened = new Map<JsonSchema, boolean>();
  readonly #warnings = new Map<string, OpenApiWarning>();
  readonly #schemaNames: Set<string>;

  constructor(source: JsonObject) {
    const schemas = isRecord(source.components) ? source.components.schemas : undefined;
    this.resolve = createResolver(source);
    this.#schemaNames = new Set(isRecord(schemas) ? Object.keys(schemas) : []);
  }

  get warnings(): OpenApiWarning[] {
    return [...this.#warnings.values()];
  }

  /** An inlined or hoisted object is converted once for each use, but each of its losses is reported once. */
  warnAt(keys: Keys): Warn {
    return (code, keyword, message) => {
      const path = toPointer([...keys, keyword]);
      this.#warnings.set(`${code} ${path}`, warning(code, path, message));
    };
  }

  /**
   * The 3.0 reference to a schema. Conversion reshapes the inside of schemas, so a pointer into one would dangle or
   * change its meaning: every target that is not a component becomes one.
   */
  referenceTo(target: Target): string {
    const [section, kind, name, ...deeper] = target.keys;
    const isComponent = section === "components" && kind === "schemas" && name !== undefined && deeper.length === 0;
    return `#${toPointer(["components", "schemas", isComponent ? name : this.#hoist(target)])}`;
  }

  #hoist(target: Target): string {
    const pointer = toPointer(target.keys);
    const known = this.hoisted.get(pointer);
    if (known) return known.name;
    const stem = (target.keys.at(-1) || "Schema").replace(/[^\w.-]/g, "_");
    let name = stem;
    for (let suffix = 2; this.#schemaNames.has(name); suffix++) name = `${stem}_${suffix}`;
    this.#schemaNames.add(name);
    this.hoisted.set(pointer, { ...target, name });
    return name;
  }
}
