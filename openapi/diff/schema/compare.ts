import { type Finding, finding, narrowed, type Sender, unresolved, widened } from "../changes.js";
import { distinct, mention } from "../json.js";
import { compareUnions } from "./compare-unions.js";
import type { Outcome } from "./comparison.js";
import { type JsonType, TYPES } from "./limits.js";
import type { Schema } from "./reader.js";
import { shapeOf } from "./shape.js";
import { annotationsOf, danglingOf } from "./variants.js";

/** Compares one level of two schemas. With no note here or below, they allow the same values. */
export function compareSchemas(before: Schema, after: Schema, sender: Sender): Outcome[] {
  const [oldReferences, references] = [danglingOf(before), danglingOf(after)];
  const unknown = distinct([...oldReferences, ...references]).map(unresolved);
  // What one side says in place, the other may say behind its reference.
  if (oldReferences.join() !== references.join()) return unknown;

  const [old, current] = [shapeOf(before), shapeOf(after)];
  return [
    ...unknown,
    ...compareTypes(before, after, sender),
    ...compareDefaults(before, after, sender),
    ...[...old].flatMap(([type, variants]) => {
      const counterparts = current.get(type);
      return counterparts ? compareUnions(variants, counterparts, sender) : [];
    }),
  ];
}

function compareTypes(before: Schema, after: Schema, sender: Sender): Finding[] {
  const [removed, added] = [typesOnlyIn(before, after), typesOnlyIn(after, before)];
  const findings: Finding[] = [];
  if (removed) findings.push(finding("type-removed", narrowed(sender), `It can no longer be ${removed}.`));
  if (added) findings.push(finding("type-added", widened(sender), `It can now be ${added}.`));
  return findings;
}

function typesOnlyIn(schema: Schema, other: Schema): string {
  const [shape, others] = [shapeOf(schema), shapeOf(other)];
  const nameOf = (type: JsonType) => (shape.get(type)?.every(({ limits }) => limits.isInteger) ? "integer" : type);
  return mention(TYPES.filter((type) => shape.has(type) && !others.has(type)).map(nameOf));
}

/** A client that leaves a value out relies on its default. */
function compareDefaults(before: Schema, after: Schema, sender: Sender): Finding[] {
  if (sender === "api") return [];
  const [old, current] = [annotationsOf(before).defaults, annotationsOf(after).defaults];
  if (old === "" || old === current) return [];
  return [finding("default-changed", "unjudged", `The default was ${old} and is now ${current || "absent"}.`)];
}
