import { isRecord, toPointer } from "../../json-schema.js";
import { cached, listOf, recordOf } from "../json.js";
import type { Part, Reader } from "./reader.js";

/** A choice between schemas: `anyOf`, `oneOf`, or the subtypes that a discriminator selects. */
export interface Union {
  readonly keyword: "anyOf" | "oneOf" | "discriminator";
  readonly owner: Part;
  readonly members: readonly Part[];
  /** The discriminating property, and the values of it that select each member. */
  readonly discriminator?: { readonly property: string; readonly tags: ReadonlyMap<Part, readonly string[]> };
}

export function unionsOf(owner: Part, reader: Reader): Union[] {
  const written = (["anyOf", "oneOf"] as const).filter((keyword) => Array.isArray(owner.keywords[keyword]));
  const unions = written.map((keyword) => {
    const members = listOf(owner.keywords[keyword]).map((member) => reader.part(member));
    return { keyword, owner, members };
  });
  const { discriminator } = owner.keywords;
  if (!isRecord(discriminator)) return unions;

  const references = written.flatMap((keyword) => listOf(owner.keywords[keyword])).map((one) => recordOf(one).$ref);
  const implicit = unions.length > 0 ? references : reader.subtypesOf(owner);
  const tags = tagsOf(recordOf(discriminator.mapping), implicit, reader);
  const tagged = { discriminator: { property: String(discriminator.propertyName), tags } };
  if (unions.length > 0) return unions.map((union) => ({ ...union, ...tagged }));
  return tags.size > 0 ? [{ keyword: "discriminator", owner, members: [...tags.keys()], ...tagged }] : [];
}

/** A member that the mapping leaves out is selected by the name of its component, which so goes on the wire. */
function tagsOf(mapping: Record<string, unknown>, implicit: readonly unknown[], reader: Reader): Map<Part, string[]> {
  const partAt = (target: string) =>
    reader.part({ $ref: /[#/]/.test(target) ? target : `#${toPointer(["components", "schemas", target])}` });
  const tags = new Map<Part, string[]>();
  for (const [tag, target] of Object.entries(mapping)) cached(tags, partAt(String(target)), () => []).push(tag);
  for (const target of implicit) {
    if (typeof target === "string") cached(tags, partAt(target), () => [target.replace(/.*\//, "")]);
  }
  return tags;
}
