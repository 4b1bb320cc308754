/*
 * A withheld field is no longer checked, so its branch of a union fits more values than it does in Zod. It could then
 * take a value that was meant for another branch, and drop that branch's fields or send its secrets.
 */

import type { $ZodRawIssue, $ZodType, $ZodUnionDef } from "zod/v4/core";
import { isRecord } from "../../../openapi/json-schema.js";
import { isCodec, opaque, run, valuesOf } from "./internals.js";
import { isOneWay, mayBeOmitted, mayBeUndefined } from "./kinds.js";
import { memberOf, membersOf } from "./members.js";
import { type Mark, markOf } from "./metadata.js";
import { allIn, formsOf } from "./tree.js";

/** The names of the fields that `branch` requires in Zod, but that are withheld by `mark`. */
export function waivedFieldsOf(branch: $ZodType, mark: Mark): string[] {
  return [...membersOf(branch).fields]
    .filter(([, field]) => markOf(field, mark) && !mayBeOmitted(field) && !mayBeUndefined(field))
    .map(([name]) => name);
}

/** For each waived field of `branch`, the fields that it would drop and that a later branch without that field keeps. */
function rivalFieldsOf(branch: $ZodType, later: readonly $ZodType[], mark: Mark): [waived: string, rivals: string[]][] {
  return waivedFieldsOf(branch, mark).flatMap((waived) => {
    const rivals = later
      .filter((other) => !waivedFieldsOf(other, mark).includes(waived))
      .flatMap((other) => [...membersOf(other).fields])
      .filter(([name, field]) => !memberOf(branch, name) && !markOf(field, mark))
      .map(([name]) => name);
    return rivals.length > 0 ? [[waived, rivals]] : [];
  });
}

/**
 * The union that `build` makes of `rewritten`, which are the `declared` branches with their marked fields withheld. A
 * branch is tried last for a value that lacks its withheld field and has a field of a later branch.
 */
export function keepingZodsChoice(
  declared: readonly $ZodType[],
  rewritten: readonly $ZodType[],
  mark: Mark,
  build: (options: readonly $ZodType[]) => $ZodType,
): $ZodType {
  const inOrder = build(rewritten);
  const rivalries = declared.map((branch, index) => rivalFieldsOf(branch, declared.slice(index + 1), mark));
  if (rivalries.flat().length === 0) return inOrder;

  return opaque(inOrder, (payload, context) => {
    const { value } = payload;
    const has = (name: string) => isRecord(value) && value[name] !== undefined;
    const isLate = rivalries.map((all) => all.some(([waived, rivals]) => !has(waived) && rivals.some(has)));
    if (!isLate.includes(true)) return run(inOrder, payload, context);
    const options = [...rewritten.filter((_, at) => !isLate[at]), ...rewritten.filter((_, at) => isLate[at])];
    return run(build(options), payload, context);
  });
}

/** The values that `branch` lists for its writeOnly fields, by field. */
function secretTagsOf(branch: $ZodType, discriminator: string | undefined): [name: string, values: unknown[]][] {
  // In a nested union, a field may list its values in one branch and be free in another.
  const isOneObject = formsOf(branch).length === 1;
  return [...membersOf(branch).fields]
    .filter(([name, field]) => (isOneObject || name === discriminator) && markOf(field, "writeOnly"))
    .flatMap(([name, field]) => {
      const values = listedBy(field);
      return values.length > 0 ? [[name, values]] : [];
    });
}

/** The values that a handler may give to `field`, if it lists them. */
function listedBy(field: $ZodType | undefined): unknown[] {
  if (!field || allIn(field).some((part) => isCodec(part) || isOneWay(part))) return [];
  return [...(valuesOf(field) ?? [])].filter((value) => value !== undefined);
}

/** Makes `encoder` refuse a value whose writeOnly literal or enum field chooses another branch of `def` than `branch`. */
export function checkingSecretTags(def: $ZodUnionDef, branch: $ZodType, encoder: $ZodType): $ZodType {
  const discriminator = "discriminator" in def ? String(def.discriminator) : undefined;
  const tags = secretTagsOf(branch, discriminator).flatMap(([name, values]) => {
    const foreign = def.options
      .flatMap((other) => listedBy(memberOf(other, name)))
      .filter((tag) => !values.includes(tag));
    // A discriminator must name a branch, so there any value but the branch's own is wrong.
    const isWrong = (tag: unknown) =>
      name === discriminator ? tag !== undefined && !values.includes(tag) : foreign.includes(tag);
    return name === discriminator || foreign.length > 0 ? [{ name, values, isWrong }] : [];
  });
  if (tags.length === 0) return encoder;

  return opaque(encoder, (payload, context) => {
    const { value: input } = payload;
    const wrong = isRecord(input) && tags.find(({ name, isWrong }) => isWrong(input[name]));
    if (!wrong) return run(encoder, payload, context);
    payload.issues.push({ code: "invalid_value", values: wrong.values, input, path: [wrong.name] } as $ZodRawIssue);
    return payload;
  });
}
