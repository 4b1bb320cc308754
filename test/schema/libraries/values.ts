import fc from "fast-check";
import type { Field, Model, Scalar } from "./models.js";

export const SECRET = "the-secret";
export const FORGED = "the-forged";
export const UNDECLARED = "the-undeclared";

/** One valid value in its four forms. */
export interface Sample {
  /** What a client sends, with forged `readOnly` fields. */
  request: unknown;
  /** The same for the library itself: native types, and no `readOnly` fields. */
  native: unknown;
  /** What a handler returns, with secrets and undeclared fields. */
  returned: unknown;
  /** What must be sent for that. */
  response: unknown;
}

const FORMS = ["request", "native", "returned", "response"] as const;

const ABSENT = Symbol("absent");

const pair = (native: unknown, wire: unknown = native): Sample => ({
  request: wire,
  native,
  returned: native,
  response: wire,
});

const eachForm = (make: (form: keyof Sample) => unknown) =>
  Object.fromEntries(FORMS.map((form) => [form, make(form)])) as unknown as Sample;

const same = (...values: unknown[]) => fc.constantFrom(...values).map((value) => pair(value));

const SCALARS: Record<Scalar, fc.Arbitrary<Sample>> = {
  text: same("", "word", "12", "2026-03-01T00:00:00.000Z"),
  short: same("", "ab", "xyz"),
  hex: same("abc", "f"),
  int: same(0, -3, 7, 1000),
  small: same(0, 1.5, 5),
  boolean: same(true, false),
  date: fc.constantFrom(0, 1772357400123).map((time) => pair(new Date(time), new Date(time).toISOString())),
  bigint: fc.constantFrom(0n, 12n, -9007199254740993n).map((value) => pair(value, String(value))),
  bytes: fc.constant(pair(Uint8Array.of(1, 2, 255, 4), "AQL/BA==")),
  caseless: same("abc", "ABC"),
  unknown: same(null, 1, "word", [1], { deep: { a: 1 } }),
};

export function samplesOf(model: Model): fc.Arbitrary<Sample> {
  const list = (of: fc.Arbitrary<Sample>, maxLength = 2) => fc.array(of, { maxLength });
  const asList = (items: Sample[]) => eachForm((form) => items.map((item) => item[form]));
  const isNative = (form: keyof Sample) => form === "native" || form === "returned";
  switch (model.kind) {
    case "scalar":
      return SCALARS[model.type];
    case "literal":
      return fc.constant(pair(model.value, typeof model.value === "bigint" ? String(model.value) : model.value));
    case "array":
      return list(samplesOf(model.of)).map(asList);
    case "gappy": {
      // A client cannot send `undefined`, but a handler can return it.
      const withGap = (sample: Sample) => ({
        ...sample,
        returned: [...(sample.returned as unknown[]), undefined],
        response: [...(sample.response as unknown[]), null],
      });
      return list(samplesOf(model.of)).map(asList).map(withGap);
    }
    case "tuple":
      return fc.tuple(...model.of.map(samplesOf)).map(asList);
    case "set":
      return list(samplesOf(model.of), 1).map((items) =>
        eachForm((form) =>
          isNative(form) ? new Set(items.map((item) => item[form])) : items.map((item) => item[form]),
        ),
      );
    case "record":
    case "map":
      return list(samplesOf(model.of)).map((members) =>
        eachForm((form) => {
          const entries = members.map((member, index) => [`k${index}`, member[form]] as const);
          return model.kind === "map" && isNative(form) ? new Map(entries) : Object.fromEntries(entries);
        }),
      );
    case "nullable":
      return fc.oneof(fc.constant(pair(null)), { weight: 3, arbitrary: samplesOf(model.of) });
    case "union":
    case "tagged":
      return fc.oneof(...model.of.map(samplesOf));
    case "intersection":
      return fc
        .tuple(...model.of.map(samplesOf))
        .map((parts) => eachForm((form) => parts.map((part) => part[form]).reduce(merge)));
    case "tree": {
      const node = (value: Sample, kids: Sample[]) =>
        eachForm((form) => ({ value: value[form], kids: kids.map((kid) => kid[form]) }));
      return fc.tuple(samplesOf(model.of), samplesOf(model.of)).map(([top, leaf]) => node(top, [node(leaf, [])]));
    }
    case "object": {
      const extra = model.others === "loose" ? pair("kept") : { ...pair(ABSENT), returned: UNDECLARED };
      const names = [...model.fields.map(({ name }) => name), "extra"];
      return fc.tuple(...model.fields.map(samplesOfField), fc.constantFrom(extra, pair(ABSENT))).map((members) =>
        eachForm((form) => {
          const entries = members.map((member, index) => [names[index], member[form]]);
          return Object.fromEntries(entries.filter(([, value]) => value !== ABSENT));
        }),
      );
    }
    default:
      return samplesOf(model.of);
  }
}

/** Joins the values for two members of an intersection, which have only the field `shared` in common. */
function merge(left, right) {
  return { ...left, ...right, ...(left.shared && { shared: { ...left.shared, ...right.shared } }) };
}

function samplesOfField({ model, mark, presence }: Field): fc.Arbitrary<Sample> {
  const given = samplesOf(model);
  const isText = model.kind === "scalar" && model.type === "text";
  if (mark === "writeOnly") return given.map((sample) => ({ ...(isText ? pair(SECRET) : sample), response: ABSENT }));
  if (mark === "readOnly") {
    return given.map((sample) => ({ ...sample, request: isText ? FORGED : sample.request, native: ABSENT }));
  }
  if (presence === "required") return given;
  return fc.oneof(
    given,
    presence === "optional"
      ? fc.constant(pair(ABSENT))
      : given.map((sample) => ({ ...sample, request: ABSENT, native: ABSENT })),
  );
}

/** Copies of `value` with one member replaced, removed or added. */
export function mutationsOf(value: unknown): unknown[] {
  const replacements = [null, true, 7, 2.5, 99, "on", "12", "ABC", "longer text", "2026-03-01T09:30:00Z", [], {}];
  if (typeof value !== "object" || value === null) return replacements;
  const entries = Object.entries(value);
  const rebuild = (changed: [string, unknown][]) =>
    Array.isArray(value) ? changed.map(([, item]) => item) : Object.fromEntries(changed);
  const inside = entries.flatMap(([key, member], index) => [
    rebuild(entries.toSpliced(index, 1)),
    ...mutationsOf(member).map((other) => rebuild(entries.with(index, [key, other]))),
  ]);
  return [null, "on", rebuild([...entries, ["added", 1]]), ...inside];
}
