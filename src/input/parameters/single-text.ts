import { setMember } from "../../formats/numeric-keys.js";
import type { Limits } from "../../http/limits.js";
import { requiredBlank } from "../text/blank.js";
import { placeMembers, placePieces } from "../text/delimited.js";
import { type Decode, decodePercent, splitAtEquals } from "../text/escapes.js";
import type { Field, FieldSet } from "../text/fields.js";
import { plainReaderOf } from "../text/read-plain.js";
import { TreeReader } from "../text/read-tree.js";
import { fault } from "../text/reading.js";
import { isContainer, mayBe, type Variant } from "../text/shape.js";
import { hideInherited, TextNode } from "../text/tree.js";
import type { ParameterReader } from "./source.js";

const decodePath: Decode = (text) => decodePercent(text, "path");
/** A header has no escapes, but may have spaces around the commas of a list. */
const decodeHeader: Decode = (text) => text.trim();

/** Compiles the reader of path or header parameters, each of which arrives as one text. */
export function compileSingleTexts(set: FieldSet, limits: Limits): ParameterReader {
  const inPath = set.place === "path";
  const decode = inPath ? decodePath : decodeHeader;
  const options = { depth: limits.depth, strict: false, isForm: false };
  const root = new TextNode(set.place);
  const entries = set.fields.map((field) => ({
    field,
    sentAs: inPath ? field.name : field.name.toLowerCase(),
    readPlain: plainReaderOf(field),
    isDateHeader: !inPath && isDate(field),
  }));

  return (source, revision) => {
    const values: Record<string, unknown> = {};
    for (const { field, sentAs, readPlain, isDateHeader } of entries) {
      const sent = inPath ? source.params[sentAs] : source.header(sentAs);
      if (typeof sent !== "string") {
        if (!readPlain) hideInherited(values, field.name);
        continue;
      }
      const text = isDateHeader ? fromHttpDate(sent) : sent;
      if (readPlain && !revision) {
        const value = readPlain(decode(text));
        if (value !== undefined) values[field.name] = value;
        continue;
      }
      const node = new TextNode(sentAs, root);
      const expected = place(node, field, text, decode);
      const read = new TreeReader(options, revision).read(field.shape, node);
      if (!revision) {
        if (expected) source.addError(fault(node, "invalid_format", `Expected the ${field.style} style: ${expected}`));
        for (const found of read.faults) source.addError(found);
      }
      if (read.choice) revision?.note(values, field.name, read.choice);
      const value = read.value === undefined && field.required ? requiredBlank(field.shape) : read.value;
      if (value === undefined) hideInherited(values, field.name);
      else setMember(values, field.name, value);
    }
    return values;
  };
}

function isDate({ shape, style }: Field): boolean {
  const isDateOrNull = (variant: Variant) =>
    variant.kind === "null" || ("format" in variant && variant.format === "date-time");
  return style === "simple" && shape.variants.every(isDateOrNull);
}

/** Browsers and caches write the dates of headers in HTTP's own form. Any other text comes back as it is. */
function fromHttpDate(text: string): string {
  // `Date` takes almost anything, so only text that it writes back the same counts.
  const date = text.endsWith(" GMT") && new Date(text);
  return date && date.toUTCString() === text ? date.toISOString() : text;
}

/** Takes `text` apart by the field's style. Where it lacks the style's prefix, returns the form that was expected. */
function place(node: TextNode, field: Field, text: string, decode: Decode): string | undefined {
  if (field.style === "matrix") return placeMatrix(node, field, text, decode);
  const isLabel = field.style === "label";
  const hasDot = isLabel && text.startsWith(".");
  placeList(node, field, hasDot ? text.slice(1) : text, isLabel && field.explode ? "." : ",", decode);
  return isLabel && !hasDot ? ".value" : undefined;
}

function placeMatrix(node: TextNode, field: Field, text: string, decode: Decode): string | undefined {
  const hasSemicolon = text.startsWith(";");
  const pieces = (hasSemicolon ? text.slice(1) : text).split(";");
  const pairs = pieces.map(splitAtEquals);
  const isNamed = pairs.every(([name]) => decode(name) === field.name);
  if (field.explode && mayBe(field.shape, "object")) {
    placeMembers(node, pieces, decode);
    return hasSemicolon ? undefined : ";key=value";
  }
  for (const [name, value] of pairs) {
    const sent = isNamed ? value : value || name;
    if (field.explode) node.values.push(decode(sent));
    else placeList(node, field, sent, ",", decode);
  }
  return hasSemicolon && isNamed ? undefined : `;${field.name}=value`;
}

function placeList(node: TextNode, { shape, style, explode }: Field, text: string, delimiter: string, decode: Decode) {
  if (style === "json" || !isContainer(shape)) node.values.push(decode(text));
  else if (text === "") return;
  else if (!explode || !mayBe(shape, "object")) {
    placePieces(node, shape, text.split(delimiter).map(decode), decode(text));
  } else if (text.includes("=")) placeMembers(node, text.split(delimiter), decode);
  else node.values.push(decode(text));
}
