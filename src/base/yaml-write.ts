import { type ScalarTag, stringify, type Tags } from "yaml";

/** Characters that YAML forbids or drops unless they are escaped, or that YAML 1.1 takes for a line break. */
const UNSAFE = /(?!\n)[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/gu;

/**
 * Text that the library may write so that it reads back changed: several lines that start with white space or hold a
 * line of spaces. To a YAML 1.1 reader, a bare `=` or `<<` is not text.
 */
const FRAGILE = /^(?:\n| [^\n]*\n)|\n +(?:\n|$)|^(?:=|<<)$/;

/** Writes plain data so that YAML 1.2 and YAML 1.1 readers both get the same data back. */
export function writeYaml(value: unknown): string {
  return stringify(value ?? null, {
    aliasDuplicateObjects: false,
    // Quotes what a YAML 1.1 reader would not take for text, such as `no` and `2026-03-01`.
    compat: "yaml-1.1",
    customTags: (tags) => tags.map(withSafeScalars),
    doubleQuotedAsJSON: true,
    lineWidth: 0,
  });
}

function withSafeScalars(tag: Tags[number]): Tags[number] {
  if (typeof tag === "string" || tag.collection !== undefined || tag.stringify === undefined) return tag;
  const usual = tag.stringify;
  const safe: ScalarTag["stringify"] = (node, ...rest) => {
    const { value } = node;
    if (typeof value === "string" && (value.search(UNSAFE) !== -1 || FRAGILE.test(value))) return quote(value);
    const text = usual(node, ...rest);
    // YAML 1.1 reads `1e+21` as text, and `1.0e+21` as a number.
    return typeof value === "number" ? text.replace(/^(-?\d+)e/, "$1.0e") : text;
  };
  return { ...tag, stringify: safe };
}

/** A JSON string is a YAML string too, and stays on one line, so no indentation or folding can change it. */
function quote(text: string): string {
  return JSON.stringify(text).replace(UNSAFE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
