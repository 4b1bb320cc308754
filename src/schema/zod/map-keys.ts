import { type $ZodType, regexes } from "zod/v4/core";
import { defOf, valuesOf } from "./internals.js";
import { takesAnyText } from "./kinds.js";
import { wireFormsOf } from "./tree.js";

/** A map travels as an object, so its keys travel as text. These are the types that text can stand for. */
const WRITABLE_AS_TEXT = new Set(
  "string template_literal number bigint boolean date enum literal null any unknown custom transform never".split(" "),
);

/** The types of key that `keyType` allows, but that a map cannot be sent with. */
export function unwritableKeysIn(keyType: $ZodType): string[] {
  return wireFormsOf(keyType)
    .map((form) => defOf(form).type)
    .filter((type) => !WRITABLE_AS_TEXT.has(type));
}

/** The values that a form of key lists, if it lists them. */
export function listedKeysOf(form: $ZodType): unknown[] | undefined {
  const values = defOf(form).type === "boolean" ? [true, false] : valuesOf(form);
  return values && [...values];
}

/** Turns the name of a property into the number, boolean or null that it stands for, where `keyType` wants one. */
export function keyReader(keyType: $ZodType): (name: string) => unknown {
  const forms = wireFormsOf(keyType);
  if (forms.some(takesAnyText)) return (name) => name;

  const listed = new Map(forms.flatMap((form) => listedKeysOf(form) ?? []).map((key) => [String(key), key]));
  const takesNumbers = forms.some((form) => defOf(form).type === "number");
  return (name) => {
    if (listed.has(name)) return listed.get(name);
    return takesNumbers && regexes.number.test(name) ? Number(name) : name;
  };
}
