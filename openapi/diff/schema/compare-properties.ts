import { compareRequired, type Finding, finding, narrowed, type Sender, widened } from "../changes.js";
import { distinct } from "../json.js";
import type { Outcome } from "./comparison.js";
import { declaredOf, otherPropertiesOf, propertyOf, requiredOf } from "./properties.js";
import type { Schema } from "./reader.js";
import { annotationsOf, isEverything, isNothing } from "./variants.js";

/** One property as one document sees it, declared or not. */
interface Property {
  readonly schema: Schema;
  readonly isRequired: boolean;
  /** Declared, and part of the messages of this sender. */
  readonly isPresent: boolean;
  /** Declared, but only for messages that go the other way. */
  readonly isWithheld: boolean;
}

const WITHHELD_BY = { client: "readOnly", api: "writeOnly" } as const;

/** Compares the `fields` of two object variants. */
export function compareProperties(before: Schema, after: Schema, sender: Sender): Outcome[] {
  const named = distinct([...declaredOf(before).keys(), ...declaredOf(after).keys()]).flatMap((name) => {
    const step = /^[\p{L}\p{N}_$@-]+$/u.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
    return compareProperty(read(before, name, sender), read(after, name, sender), step, sender);
  });
  return [...named, ...compareOthers(otherPropertiesOf(before), otherPropertiesOf(after), sender)];
}

function read(fields: Schema, name: string, sender: Sender): Property {
  const schema = propertyOf(fields, name);
  const isDeclared = declaredOf(fields).has(name);
  const isWithheld = isDeclared && annotationsOf(schema)[WITHHELD_BY[sender]];
  return { schema, isWithheld, isPresent: isDeclared && !isWithheld, isRequired: requiredOf(fields).has(name) };
}

function compareProperty(before: Property, after: Property, step: string, sender: Sender): Outcome[] {
  const descent = { before: before.schema, after: after.schema, step };
  const here = (found: Finding) => ({ ...found, step });
  if (before.isPresent === after.isPresent) {
    return after.isPresent ? [...compareRequired(before.isRequired, after.isRequired, sender).map(here), descent] : [];
  }
  // An undeclared property is taken not to be sent, unless a schema for such properties invites it.
  const { schema, isWithheld } = before.isPresent ? after : before;
  const isCovered = !isWithheld && !isEverything(schema) && !isNothing(schema);
  const change = before.isPresent ? removal(after, sender) : addition(before, after, sender);
  return isCovered ? [here(change), descent] : [here(change)];
}

function addition(before: Property, after: Property, sender: Sender): Finding {
  const message = `${after.isRequired ? "A required" : "An optional"} property was added`;
  if (sender === "api" && !before.isWithheld && isNothing(before.schema)) {
    return finding("property-added", "breaking", `${message} to an object that promised to have no others.`);
  }
  return finding("property-added", after.isRequired ? narrowed(sender) : "compatible", `${message}.`);
}

function removal(after: Property, sender: Sender): Finding {
  if (after.isWithheld) return finding("property-removed", "breaking", `The property is now ${WITHHELD_BY[sender]}.`);
  if (sender === "api") return finding("property-removed", "breaking", "The property is no longer sent.");
  if (isNothing(after.schema)) return finding("property-removed", "breaking", "The property is no longer accepted.");
  return finding("property-removed", "unjudged", "The property was removed. Clients that send it may lose its effect.");
}

function compareOthers(before: Schema, after: Schema, sender: Sender): Outcome[] {
  if (isNothing(before) === isNothing(after)) return [{ before, after, step: ".*" }];
  return isNothing(after)
    ? [finding("constraint-tightened", narrowed(sender), "Undeclared properties are no longer allowed.")]
    : [finding("constraint-loosened", widened(sender), "Undeclared properties are now allowed.")];
}
