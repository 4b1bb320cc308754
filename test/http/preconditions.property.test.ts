import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluatePreconditions, type Validators, validatorHeaders } from "../../src/http/preconditions.js";
import { damaged } from "../formats/support.js";
import { seeded } from "../support/property.js";

const tags = fc.string({ unit: fc.constantFrom(..."ab,*\\é"), minLength: 1, maxLength: 3 });
const dates = fc.date({ min: new Date("1900-01-01"), max: new Date("9999-01-01"), noInvalidDate: true });

const evaluate = (method: string, name: string, field: string | undefined, current: Validators) =>
  evaluatePreconditions(method, (asked) => (asked === name ? field : undefined), current);

test("a list matches exactly when it holds the tag", () => {
  const property = fc.property(fc.array(tags), tags, fc.constantFrom(",", " , ", ",,\t"), (list, etag, comma) => {
    const field = list.map((tag) => `"${tag}"`).join(comma);
    expect(evaluate("PUT", "if-match", field, { etag })).toBe(list.includes(etag) ? undefined : 412);
    expect(evaluate("GET", "if-none-match", field, { etag })).toBe(list.includes(etag) ? 304 : undefined);
  });
  fc.assert(property, seeded(1000));
});

test("a damaged If-Match passes only while it is still a list that holds the strong tag", () => {
  const fields = damaged(fc.constant('"a", "v1", W/"b"'), [...'", *x\t', "W/"]);
  const property = fc.property(fields, (field) => {
    const shape = field.replace(/(W\/)?"[^"\s]*"/g, (tag) => (tag === '"v1"' ? "\u0001" : "\u0002"));
    const members = shape.split(",").map((member) => member.trim());
    const sound = members.includes("\u0001") && members.every((member) => ["", "\u0001", "\u0002"].includes(member));
    expect(evaluate("PUT", "if-match", field, { etag: "v1" })).toBe(sound ? undefined : 412);
  });
  fc.assert(property, seeded(2000));
});

test("the Last-Modified that was sent holds until the next second", () => {
  const property = fc.property(dates, (lastModified) => {
    const sent = validatorHeaders({ lastModified })["last-modified"];
    const later = { lastModified: new Date(lastModified.getTime() + 1000) };
    expect(evaluate("GET", "if-modified-since", sent, { lastModified })).toBe(304);
    expect(evaluate("GET", "if-modified-since", sent, later)).toBeUndefined();
    expect(evaluate("PUT", "if-unmodified-since", sent, { lastModified })).toBeUndefined();
    expect(evaluate("PUT", "if-unmodified-since", sent, later)).toBe(412);
  });
  fc.assert(property, seeded());
});
