import { READING, type SchemaDescription } from "../../../openapi/schema-description.js";
import { hasNamedParts, isContainer, isNested, mayBe, type Shape } from "./shape.js";
import { Shapes } from "./shape-of.js";

export type Place = "path" | "query" | "header" | "cookie" | "body";
export type Style = "simple" | "label" | "matrix" | "form" | "spaceDelimited" | "pipeDelimited" | "deepObject" | "json";

/** One parameter, or one field of a form, with its style settled. */
export interface Field {
  readonly name: string;
  readonly shape: Shape;
  readonly required: boolean;
  readonly style: Style;
  readonly explode: boolean;
}

/** An object schema, seen as the fields that carry it. */
export interface FieldSet {
  readonly place: Place;
  readonly shape: Shape;
  readonly fields: readonly Field[];
  /** The shape of fields that are not declared by name, where the schema keeps them. */
  readonly rest: Shape | undefined;
  /** Whether the schema refuses them. */
  readonly closed: boolean;
}

const PAIR_STYLES = ["form", "spaceDelimited", "pipeDelimited", "deepObject", "json"] as const;

/** The styles of each place. The first is OpenAPI's default there. */
export const STYLES: Readonly<Record<Place, readonly [Style, ...Style[]]>> = {
  path: ["simple", "label", "matrix", "json"],
  query: PAIR_STYLES,
  header: ["simple", "json"],
  cookie: ["form", "json"],
  body: PAIR_STYLES,
};

export function labelOf(place: Place, name: string): string {
  return place === "body" ? `The form field "${name}"` : `The ${place} parameter "${name}"`;
}

/** Lists the fields of an object schema, or of every member of a union of them. Throws for a bad declaration. */
export function fieldsOf(place: Place, description: SchemaDescription): FieldSet {
  const shapes = new Shapes(description.definitions);
  // Fields need their types even where the object as a whole is preprocessed.
  const shape = shapes.of({ ...description.schema, [READING]: undefined });
  const objects = shape.variants.filter((variant) => variant.kind === "object");
  if (objects.length === 0 || shape.variants.some(({ kind }) => kind !== "object" && kind !== "null")) {
    const subject = place === "body" ? "A form" : `The ${place} parameters`;
    throw new Error(`${subject} must be declared by an object schema, such as z.object({ name: z.string() }).`);
  }
  const names = new Set(objects.flatMap(({ properties }) => [...properties.keys()]));
  const fields = [...names].map((name) => {
    const member = shapes.union(objects.flatMap(({ properties }) => properties.get(name) ?? []));
    const required = objects.every((object) => object.required.includes(name));
    return { name, shape: member, required, ...styleOf(place, name, member) };
  });
  const rests = objects.flatMap(({ rest }) => rest ?? []);
  const rest = rests.length > 0 ? shapes.union(rests) : undefined;
  return { place, shape, fields, rest, closed: objects.every(({ closed }) => closed) };
}

function styleOf(place: Place, name: string, shape: Shape): Pick<Field, "style" | "explode"> {
  const refuse = (reason: string) => new Error(`${labelOf(place, name)} ${reason}`);
  const allowed = STYLES[place];
  const canNest = allowed.includes("deepObject");
  const usual = canNest && hasNamedParts(shape) && shape.explode !== false ? "deepObject" : allowed[0];
  const style = allowed.find((candidate) => candidate === (shape.style ?? usual));
  if (!style) throw refuse(`cannot have the style "${String(shape.style)}". Use one of: ${allowed.join(", ")}.`);
  if (shape.explode !== undefined && typeof shape.explode !== "boolean") {
    throw refuse(`has an "explode" that is not a boolean. Set it to true or false.`);
  }
  if (style === "json") return { style, explode: false };

  // A browser keeps one cookie of a name, so a list there is delimited unless it is declared otherwise.
  const explodes = style === "deepObject" || (style === "form" && !(place === "cookie" && isContainer(shape)));
  const explode = shape.explode ?? explodes;
  if (style === "deepObject") {
    if (!hasNamedParts(shape) && !mayBe(shape, "any") && !mayBe(shape, "raw")) {
      throw refuse(`is not an object, so it cannot have the style "deepObject". Remove the style.`);
    }
    if (!explode) throw refuse(`has the style "deepObject", which is always exploded. Remove "explode: false".`);
    return { style, explode };
  }
  if (style === "spaceDelimited" || style === "pipeDelimited") {
    if (!isContainer(shape)) throw refuse(`is not an array or an object, so it cannot be ${style}. Remove the style.`);
    if (explode) throw refuse(`cannot be both ${style} and exploded. Remove the style, or "explode: true".`);
  }
  if (isNested(shape)) {
    const remedy = canNest ? `.meta({ style: "deepObject" }) or .meta({ style: "json" })` : `.meta({ style: "json" })`;
    throw refuse(`is nested, which the style "${style}" cannot express. Flatten it, or use ${remedy}.`);
  }
  return { style, explode };
}

/** Whether the members of an object are sent as fields of their own, as in `R=100&G=200`. */
export function isSpread({ style, explode, shape }: Field): boolean {
  return style === "form" && explode && mayBe(shape, "object");
}
