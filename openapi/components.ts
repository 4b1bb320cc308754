import { canonical, isRecord, type JsonSchema, mapReferences, mapSchema, mapSubschemas } from "./json-schema.js";
import { COMPONENT_PREFIX, type Direction, DROPPED, READING, type SchemaDescription } from "./schema-description.js";

/** The schemas of a document's Components Object, and the way to refer to them. */
export interface Components {
  readonly schemas: Record<string, JsonSchema>;
  /** The schema of a collected description as the document shows it. */
  resolve(description: SchemaDescription): JsonSchema;
}

type Definitions = Record<Direction, Map<string, JsonSchema>>;

/**
 * Gathers the definitions that `descriptions` reach. A schema used in both directions is one component, unless what is
 * accepted really differs from what is sent; then the input's is named `UserInput` beside `User`.
 */
export function collectComponents(descriptions: Iterable<SchemaDescription>): Components {
  const uses = [...descriptions];
  const definitions = gather(uses);
  const split = findSplit(definitions);

  const resolve = ({ schema, direction }: Pick<SchemaDescription, "schema" | "direction">) =>
    mapReferences(withoutHints(schema), (target) =>
      direction === "input" && split.has(nameIn(target)) ? `${target}Input` : target,
    );

  const candidates = new Map<string, JsonSchema>();
  for (const [name, schema] of definitions.output) candidates.set(name, resolve({ schema, direction: "output" }));
  for (const [name, schema] of definitions.input) {
    const input = resolve({ schema, direction: "input" });
    const output = definitions.output.has(name) ? candidates.get(name) : undefined;
    if (!split.has(name)) candidates.set(name, output ? unite(input, output) : input);
    else if (definitions.input.has(`${name}Input`) || definitions.output.has(`${name}Input`)) throw clash(name);
    else candidates.set(`${name}Input`, input);
  }

  // Uniting drops the references that a one-way field has in its other direction.
  const reached = new Set(uses.flatMap((use) => namesIn(resolve(use))));
  for (const name of reached) for (const next of namesIn(candidates.get(name) ?? {})) reached.add(next);
  const schemas = [...candidates].filter(([name]) => reached.has(name)).sort(([a], [b]) => (a < b ? -1 : 1));
  return { schemas: Object.fromEntries(schemas), resolve };
}

function clash(name: string): Error {
  return new Error(
    `The schema "${name}" accepts something other than it sends, so its input needs the component name ` +
      `"${name}Input", but another schema has the id "${name}Input". Give one of the two another id.`,
  );
}

/** Registration compares the schemas that operations declare. Those of envelopes and of `openapi` are first seen here. */
function twins(name: string): Error {
  return new Error(
    `Two different schemas have the id "${name}". Give one another id. ` +
      "If it is the envelope of a transformer, which differs with each body, remove the id.",
  );
}

/** Copies of one schema may differ in their own metadata. */
function structureOf(schema: JsonSchema): string {
  const parts: unknown[] = [];
  mapSubschemas(schema, (subschema, keys) => {
    parts.push([keys, subschema]);
    return subschema;
  });
  return canonical({ type: schema.type, enum: schema.enum, $ref: schema.$ref, parts });
}

function gather(uses: readonly SchemaDescription[]): Definitions {
  const gathered: Definitions = { input: new Map(), output: new Map() };
  for (const { schema, direction, definitions } of uses) {
    const pending = namesIn(schema);
    for (const name of pending) {
      const definition = Object.hasOwn(definitions, name) ? definitions[name] : undefined;
      const known = gathered[direction].get(name);
      if (definition && known && definition !== known && structureOf(definition) !== structureOf(known)) {
        throw twins(name);
      }
      if (!definition || known) continue;
      gathered[direction].set(name, definition);
      pending.push(...namesIn(definition));
    }
  }
  return gathered;
}

/** The names that need two components: those that differ by direction, and those that refer to one that does. */
function findSplit({ input, output }: Definitions): Set<string> {
  const split = new Set<string>();
  const users = new Map<string, string[]>();
  for (const [name, accepted] of input) {
    const sent = output.get(name);
    if (!sent) continue;
    const shared = comparable(accepted);
    if (canonical(shared) !== canonical(comparable(sent))) split.add(name);
    for (const used of namesIn(shared)) {
      if (!users.has(used)) users.set(used, []);
      users.get(used)?.push(name);
    }
  }
  for (const name of split) for (const user of users.get(name) ?? []) split.add(user);
  return split;
}

/** What is left of a schema without the things that one component can say for both directions. */
function comparable(schema: JsonSchema): JsonSchema {
  return mapSchema(withoutHints(schema), (copy) => {
    if (copy.additionalProperties === false) delete copy.additionalProperties;
    if (!copy.properties) return copy;
    const { properties } = copy;
    copy.required = (copy.required ?? []).filter((name) => !isOneWay(properties[name])).sort();
    copy.properties = Object.fromEntries(Object.entries(properties).filter(([, field]) => !isOneWay(field)));
    return copy;
  });
}

function isOneWay(field: unknown): boolean {
  return isRecord(field) && (field.readOnly === true || field.writeOnly === true);
}

/**
 * One schema for two that compare equal. A one-way field is described by the direction it travels in, and is not
 * required: JSON Schema would demand it in both.
 */
function unite(input: JsonSchema, output: JsonSchema): JsonSchema {
  const united = mapSubschemas(input, (accepted, keys) => {
    const sent = keys.reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], output);
    if (!isRecord(sent) || (keys[0] === "properties" && accepted.writeOnly)) return accepted;
    return keys[0] === "properties" && accepted.readOnly ? sent : unite(accepted, sent);
  });
  if (output.properties) {
    const sentOnly = Object.entries(output.properties).filter(([name]) => !Object.hasOwn(input.properties ?? {}, name));
    united.properties = { ...united.properties, ...Object.fromEntries(sentOnly) };
  }
  const required = input.required?.filter((name) => output.required?.includes(name));
  if (required?.length) united.required = required;
  else delete united.required;
  return united;
}

function withoutHints(schema: JsonSchema): JsonSchema {
  return mapSchema(
    schema,
    ({ [READING]: _reading, [DROPPED]: _dropped, style: _style, explode: _explode, ...rest }) => rest,
  );
}

function nameIn(reference: string): string {
  return reference.startsWith(COMPONENT_PREFIX) ? reference.slice(COMPONENT_PREFIX.length) : "";
}

function namesIn(schema: JsonSchema): string[] {
  const names: string[] = [];
  mapReferences(schema, (reference) => {
    names.push(nameIn(reference));
    return reference;
  });
  return names;
}
