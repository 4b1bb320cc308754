import { listOf, recordOf } from "../json.js";
import { matches } from "./limits.js";
import { memoized, type Part, type Schema } from "./reader.js";

// These read the `fields` of a variant: the parts that speak of properties, each for its own keywords only.

export function speaksOfProperties({ keywords }: Part): boolean {
  return (
    (keywords.properties ?? keywords.required ?? keywords.additionalProperties ?? keywords.patternProperties) != null
  );
}

export const requiredOf = memoized(
  ({ parts }): ReadonlySet<string> => new Set(parts.flatMap(({ keywords }) => listOf(keywords.required).map(String))),
);

/** The properties that are described or required. */
export const declaredOf = memoized((fields): ReadonlyMap<string, Schema> => {
  const described = fields.parts.flatMap(({ keywords }) => Object.keys(recordOf(keywords.properties)));
  return new Map(Array.from(new Set([...described, ...requiredOf(fields)]), (name) => [name, lookUp(fields, name)]));
});

/** The schema of the property `name`, whether it is declared or not. */
export function propertyOf(fields: Schema, name: string): Schema {
  return declaredOf(fields).get(name) ?? lookUp(fields, name);
}

function lookUp({ parts, reader }: Schema, name: string): Schema {
  const written: unknown[] = [];
  for (const { keywords } of parts) {
    const properties = recordOf(keywords.properties);
    const own = Object.hasOwn(properties, name) ? [properties[name]] : [];
    for (const [pattern, schema] of Object.entries(recordOf(keywords.patternProperties))) {
      if (matches(pattern, name)) own.push(schema);
    }
    written.push(...(own.length > 0 ? own : [keywords.additionalProperties]));
  }
  return reader.schema(...written);
}

/** The schema of undeclared properties. Beside `patternProperties` it belongs to that condition instead. */
export function otherPropertiesOf({ parts, reader }: Schema): Schema {
  return reader.schema(
    ...parts.map(({ keywords }) => (keywords.patternProperties ? true : keywords.additionalProperties)),
  );
}
