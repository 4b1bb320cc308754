import fc from "fast-check";

// A model is a schema in no library's terms. builders.ts writes it in each library, and values.ts makes values for it.

export type Scalar =
  "text" | "short" | "hex" | "int" | "small" | "boolean" | "date" | "bigint" | "bytes" | "caseless" | "unknown";

export type Mark = "readOnly" | "writeOnly";

export interface Field {
  name: string;
  model: Model;
  presence: "required" | "optional" | "defaulted";
  mark?: Mark | undefined;
  /** Where the mark sits: on the schema itself, on one stage of a pipe of three, or on the branch beside `null`. */
  place: "plain" | "first" | "middle" | "last" | "branch";
}

export interface ObjectModel {
  kind: "object";
  fields: Field[];
  others: "strip" | "strict" | "loose";
}

export type Model =
  | { kind: "scalar"; type: Scalar }
  | { kind: "literal"; value: string | number | boolean | bigint | null }
  | { kind: "array" | "record" | "set" | "map" | "nullable" | "gappy" | "lazy" | "named" | "pipe" | "tree"; of: Model }
  | { kind: "tuple" | "union"; of: Model[] }
  | { kind: "tagged" | "intersection"; of: ObjectModel[] }
  | ObjectModel;

export interface Features {
  marks: boolean;
  /** Sets and maps with typed members. */
  collections: boolean;
  /** Unions whose branches may share values. With them, more than one answer can be right. */
  overlap: boolean;
}

const scalar = (type: Scalar): Model => ({ kind: "scalar", type });

const leaves: fc.Arbitrary<Model> = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .constantFrom<Scalar>(
        "text",
        "short",
        "hex",
        "int",
        "small",
        "boolean",
        "date",
        "bigint",
        "bytes",
        "caseless",
        "unknown",
      )
      .map(scalar),
  },
  fc.constantFrom("on", 7, true, 12n, null).map((value): Model => ({ kind: "literal", value })),
);

export function models({ marks, collections, overlap }: Features): fc.Arbitrary<Model> {
  const objectOf = (inner: fc.Arbitrary<Model>, names: string[]): fc.Arbitrary<ObjectModel> => {
    const field = fc
      .record({
        name: fc.constantFrom(...names),
        model: inner,
        presence: fc.constantFrom("required", "required", "optional", "defaulted"),
        mark: marks
          ? fc.constantFrom(undefined, undefined, undefined, "readOnly", "writeOnly")
          : fc.constant(undefined),
        place: fc.constantFrom("plain", "first", "middle", "last", "branch"),
        keepsModel: fc.boolean(),
      })
      .map((made): Field => {
        // Where branches overlap, a name that one marks and another does not has no single right answer.
        const name = overlap && made.mark ? `${made.name}_${made.mark}` : made.name;
        if (made.mark) {
          const presence = made.mark === "readOnly" ? "optional" : made.presence;
          const isText = presence === "defaulted" || !made.keepsModel;
          return { ...made, name, presence, model: isText ? scalar("text") : made.model };
        }
        return made.presence === "defaulted" ? { ...made, model: scalar("int") } : made;
      });
    return fc.record({
      kind: fc.constant("object"),
      fields: fc.uniqueArray(field, { minLength: 1, maxLength: 3, selector: ({ name }) => name }),
      others: fc.constantFrom("strip", "strip", "strict", "loose"),
    });
  };

  const level = (depth: number): fc.Arbitrary<Model> => {
    if (depth === 0) return leaves;
    const inner = fc.oneof(leaves, { weight: 2, arbitrary: level(depth - 1) });
    const object = objectOf(inner, ["a", "b", "c"]);
    const wrappers = [
      "array",
      "record",
      "nullable",
      "gappy",
      "lazy",
      "named",
      "pipe",
      "tree",
      ...(collections ? ["set", "map"] : []),
    ];
    const stripping = (one: ObjectModel): ObjectModel => ({ ...one, others: "strip" });
    const apart = fc.tuple(fc.constantFrom<Scalar>("date", "bigint", "short").map(scalar), object);
    const lists = fc.array(
      object.map((of): Model => ({ kind: "array", of })),
      { minLength: 2, maxLength: 2 },
    );
    const branches = fc.oneof(fc.array(fc.oneof(inner, object), { minLength: 2, maxLength: 3 }), lists);
    return fc.oneof(
      { weight: 3, arbitrary: object },
      { weight: 4, arbitrary: fc.record({ kind: fc.constantFrom(...wrappers), of: inner }) },
      fc.record({ kind: fc.constant("tuple"), of: fc.array(inner, { minLength: 1, maxLength: 2 }) }),
      { weight: overlap ? 3 : 1, arbitrary: fc.record({ kind: fc.constant("union"), of: overlap ? branches : apart }) },
      fc.tuple(object, object).map((options) => ({ kind: "tagged", of: options.map(withTag) })),
      fc
        .tuple(object, objectOf(inner, ["x", "y"]))
        .map((parts) => ({ kind: "intersection", of: parts.map(stripping) })),
      fc
        .tuple(object, objectOf(inner, ["x", "y"]))
        .map((parts) => ({ kind: "intersection", of: parts.map(stripping).map(inSharedField) })),
    ) as fc.Arbitrary<Model>;
  };
  return level(3);
}

/** An object whose one field has a name that the other member of an intersection also uses. */
function inSharedField(model: ObjectModel): ObjectModel {
  return { kind: "object", others: "strip", fields: [{ name: "shared", model, presence: "required", place: "plain" }] };
}

function withTag(object: ObjectModel, index: number): ObjectModel {
  const tag: Field = {
    name: "tag",
    model: { kind: "literal", value: `t${index}` },
    presence: "required",
    place: "plain",
  };
  return { ...object, fields: [tag, ...object.fields] };
}

/** `model` and every model inside it. */
export function allIn(model: Model): Model[] {
  const inner =
    model.kind === "object" ? model.fields.map((field) => field.model) : "of" in model ? [model.of].flat() : [];
  return [model, ...inner.flatMap(allIn)];
}

/** A model in a short form, for the report of a failure. */
export function notationOf(model: Model): string {
  if (model.kind === "scalar") return model.type;
  if (model.kind === "literal") return fc.stringify(model.value);
  if (model.kind !== "object") return `${model.kind}(${[model.of].flat().map(notationOf).join(", ")})`;
  const fields = model.fields.map(({ name, model, presence, mark, place }) => {
    const sign = { required: "", optional: "?", defaulted: "=" }[presence];
    return `${name}${sign}: ${notationOf(model)}${mark ? ` ${mark}@${place}` : ""}`;
  });
  return `${model.others}{${fields.join(", ")}}`;
}
