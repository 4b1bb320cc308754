import { isRecord, type JsonSchema, mapSubschemas } from "../json-schema.js";
import type { Conversion, Warn } from "./context.js";
import { admitsEveryName, conjoin, listOf } from "./keywords.js";
import type { JsonObject } from "./walk.js";

/** Constraints whose 3.0 form may accept more values. */
const LOOSENED = `patternProperties unevaluatedProperties unevaluatedItems prefixItems contains if
  dependentRequired dependentSchemas $dynamicRef`.split(/\s+/);

/**
 * A looser subschema makes `not` stricter, and can make two members of `oneOf` overlap. Either would reject values
 * that the API accepts, so the first is removed and the second becomes `anyOf`.
 */
export function loosenComposition(schema: JsonObject, warn: Warn, original: JsonObject, conversion: Conversion): void {
  if (isLoosened(original.not, conversion)) {
    delete schema.not;
    warn("composition-loosened", "not", "`not` was removed, because 3.0 cannot express the schema that it excludes.");
  }
  const members = listOf(original.oneOf);
  if (members.some((member) => isLoosened(member, conversion)) && !areTagged(members, conversion)) {
    conjoin(schema, "anyOf", schema.oneOf);
    delete schema.oneOf;
    warn("composition-loosened", "oneOf", "`oneOf` became `anyOf`, because the 3.0 forms of its members may overlap.");
  }
}

/** Whether `root` reaches, through subschemas and references, a constraint that 3.0 loses. */
function isLoosened(root: unknown, { loosened, resolve }: Conversion): boolean {
  if (!isRecord(root)) return false;
  const reached = new Set<JsonSchema>([root]);
  for (const schema of reached) {
    if (loosened.get(schema) === false) continue;
    const target = typeof schema.$ref === "string" ? resolve(schema.$ref) : undefined;
    const dangles = typeof schema.$ref === "string" && schema.$ref.startsWith("#") && target === undefined;
    if (loosened.get(schema) || dangles || losesConstraint(schema)) {
      loosened.set(root, true);
      return true;
    }
    if (isRecord(target?.value)) reached.add(target.value);
    mapSubschemas(schema, (subschema) => {
      reached.add(subschema);
      return subschema;
    });
  }
  for (const schema of reached) loosened.set(schema, false);
  return false;
}

function losesConstraint(schema: JsonObject): boolean {
  return !admitsEveryName(schema.propertyNames) || LOOSENED.some((keyword) => schema[keyword] !== undefined);
}

/** Objects that each require their own value of one property stay apart, however much else they lose. */
function areTagged(members: readonly unknown[], { resolve }: Conversion): boolean {
  const objects = members.map((member) =>
    isRecord(member) && typeof member.$ref === "string" ? resolve(member.$ref)?.value : member,
  );
  if (!objects.every(isRecord)) return false;
  return listOf(objects[0]?.required).some((name) => {
    const tags = objects.map((object) => tagsOf(object, String(name)));
    return tags.every((own) => own.length > 0) && new Set(tags.flat()).size === tags.flat().length;
  });
}

function tagsOf(object: JsonObject, name: string): unknown[] {
  const property = isRecord(object.properties) ? object.properties[name] : undefined;
  if (object.type !== "object" || !listOf(object.required).includes(name) || !isRecord(property)) return [];
  const tags = property.const === undefined ? listOf(property.enum) : [property.const];
  return tags.some((tag) => typeof tag === "object" && tag !== null) ? [] : tags;
}
