import type { Limits } from "../../http/limits.js";
import { placeMembers, placePieces } from "../text/delimited.js";
import { type Decode, decodePercent, splitAtEquals } from "../text/escapes.js";
import type { Field, FieldSet } from "../text/fields.js";
import { type PlainReader, plainReaderOf } from "../text/read-plain.js";
import { TreeReader } from "../text/read-tree.js";
import { fault } from "../text/reading.js";
import { isContainer, mayBe } from "../text/shape.js";
import { hideInherited, setMember, TextNode } from "../text/tree.js";
import type { ParameterReader, ParameterSource } from "./source.js";

const decodePath: Decode = (text) => decodePercent(text, "path");
/** A header has no escapes, but may have spaces around the commas of a list. */
const decodeHeader: Decode = (text) => text.trim();

/** Compiles the reader of path or header parameters, each of which arrives as one text. */
export function compileSingleTexts(set: FieldSet, limits: Limits): ParameterReader {
  const inPath = set.place === "path";
  const decode = inPath ? decodePath : decodeHeader;
  const options = { depth: limits.depth, strict: false, jsonObjects: false };
  const root = new TextNode(set.place);
  const entries = set.fields.map((field) => ({
    field,
    sentAs: inPath ? field.name : field.name.toLowerCase(),
    readPlain: inPath ? plainReaderOf(field) : withHttpDates(field, plainReaderOf(field)),
  }));

  function readStyled(field: Field, sentAs: string, text: string, source: ParameterSource): unknown {
    const node = new TextNode(sentAs, root);
    const expected = place(node, field, text, decode);
    if (expected) source.addError(fault(node, "invalid_format", `Expected the ${field.style} style: ${expected}`));
    const { value, faults } = new TreeReader(options).read(field.shape, node);
    for (const found of faults) source.addError(found);
    return value;
  }

  return (source) => {
    const values: Record<string, unknown> = {};
    for (const { field, sentAs, readPlain } of entries) {
      const text = inPath ? source.params[sentAs] : source.header(sentAs);
      if (readPlain) {
        const value = text === undefined ? undefined : readPlain(decode(text));
        if (value !== undefined) values[field.name] = value;
        continue;
      }
      const value = typeof text === "string" ? readStyled(field, sentAs, text, source) : undefined;
      if (value === undefined) hideInherited(values, field.name);
      else setMember(values, field.name, value);
    }
    return values;
  };
}

/** Browsers and caches write the dates of headers in HTTP's own form, so a header that can only be a date reads it too. */
function withHttpDates({ shape }: Field, read: PlainReader | undefined): PlainReader | undefined {
  const isDate = shape.variants.every(
    (variant) => variant.kind === "null" || ("format" in variant && variant.format === "date-time"),
  );
  if (!read || !isDate) return read;
  return (text) => {
    // `Date` takes almost anything, so only text that it writes back the same counts.
    const date = text.endsWith(" GMT") && new Date(text);
    return read(date && date.toUTCString() === text ? date.toISOString() : text);
  };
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
