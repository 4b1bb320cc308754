import { type JsonSchema, mapReferences } from "../../openapi/json-schema.js";
import { COMPONENT_PREFIX } from "../../openapi/schema-description.js";

/** A JSON Schema with the definitions that its own recursion needs. */
export interface Fragment {
  readonly schema: JsonSchema;
  readonly definitions: Readonly<Record<string, JsonSchema>>;
}

/** Returns `id`, or throws if OpenAPI does not allow it as the name of a component. */
export function componentName(id: unknown): string {
  if (typeof id === "string" && /^[\w.-]+$/.test(id) && id !== "__proto__") return id;
  throw new Error(
    `The schema id ${JSON.stringify(id)} cannot name an OpenAPI component. Use only letters, digits, ".", "-" and "_".`,
  );
}

/** A reference to the component `name`. */
export function referenceTo(name: string): JsonSchema {
  return { $ref: COMPONENT_PREFIX + name };
}

/** Turns the schemas that contain themselves, and have no id, into definitions. */
export class Recursion {
  readonly #open = new Set<object>();
  /** Provisional names, which no id can equal. */
  readonly #names = new Map<object, string>();
  readonly #bodies = new Map<string, JsonSchema>();

  /** The result of `build`, or a reference to it if `node` is met again while it runs. */
  visit(node: object, build: () => JsonSchema): JsonSchema {
    if (this.#open.has(node) && !this.#names.has(node)) this.#names.set(node, `?${this.#names.size}`);
    const known = this.#names.get(node);
    if (known) return { $ref: known };

    this.#open.add(node);
    const body = build();
    this.#open.delete(node);
    const name = this.#names.get(node);
    if (!name) return body;
    this.#bodies.set(name, body);
    return { $ref: name };
  }

  /** Names each definition by its content, so the name depends neither on the run nor on who else uses it. */
  finish(schema: JsonSchema): Fragment {
    if (this.#bodies.size === 0) return { schema, definitions: {} };
    const names = new Map([...this.#bodies.keys()].map((name) => [name, `Recursive${hash(this.#content(name))}`]));
    const rename = (body: JsonSchema) =>
      mapReferences(body, (target) => (names.has(target) ? COMPONENT_PREFIX + names.get(target) : target));
    const definitions = [...this.#bodies].map(([name, body]) => [names.get(name), rename(body)]);
    return { schema: rename(schema), definitions: Object.fromEntries(definitions) };
  }

  /** A definition and all that it reaches, with provisional names replaced by the order of meeting. */
  #content(start: string): string {
    const met = [start];
    const number = (target: string) => {
      if (!this.#bodies.has(target)) return target;
      if (!met.includes(target)) met.push(target);
      return String(met.indexOf(target));
    };
    let content = "";
    for (const name of met) content += JSON.stringify(mapReferences(this.#bodies.get(name) ?? {}, number));
    return content;
  }
}

/** FNV-1a, as eight hexadecimal digits. */
function hash(text: string): string {
  let sum = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) sum = Math.imul(sum ^ text.charCodeAt(index), 0x01000193);
  return (sum >>> 0).toString(16).padStart(8, "0");
}
