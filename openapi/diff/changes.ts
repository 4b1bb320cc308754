/** Every kind of change. The docs are tested against this list. */
export const CHANGE_CODES = [
  "operation-added",
  "operation-removed",
  "operation-deprecated",
  "operation-id-changed",
  "server-added",
  "server-removed",
  "security-tightened",
  "security-loosened",
  "parameter-added",
  "parameter-removed",
  "serialization-changed",
  "body-added",
  "body-removed",
  "media-type-added",
  "media-type-removed",
  "encoding-changed",
  "status-added",
  "status-removed",
  "header-added",
  "header-removed",
  "became-required",
  "became-optional",

  // Within a schema.
  "type-added",
  "type-removed",
  "enum-value-added",
  "enum-value-removed",
  "variant-added",
  "variant-removed",
  "property-added",
  "property-removed",
  "constraint-tightened",
  "constraint-loosened",
  "constraint-changed",
  "default-changed",

  // What the comparison could not do.
  "reference-unresolved",
  "too-complex",
  "changes-omitted",
] as const;

/** Names one kind of change. Codes are stable; messages are not. */
export type ChangeCode = (typeof CHANGE_CODES)[number];

/** From worst to best. `unjudged` means that the documents do not settle whether a client breaks. */
export const SEVERITIES = ["breaking", "unjudged", "compatible"] as const;

export type Severity = (typeof SEVERITIES)[number];

/** A change, before it is known where it is seen from. */
export interface Finding {
  readonly code: ChangeCode;
  readonly severity: Severity;
  readonly message: string;
}

/** A change within one operation. */
export interface Located extends Finding {
  /** Such as `query.limit` or `response 200 body.items[].name`. Empty for the operation as a whole. */
  readonly location: string;
}

export interface Change extends Located {
  /** Such as `GET /users/{id}` or `POST webhook orderPaid`. */
  readonly operation: string;
}

/**
 * Who writes a message. Clients keep to the old document and the API moves to the new one, so this decides which
 * document's messages the other must accept.
 */
export type Sender = "client" | "api";

export function finding(code: ChangeCode, severity: Severity, message: string): Finding {
  return { code, severity, message };
}

export function at(location: string, findings: readonly Finding[]): Located[] {
  return findings.map((found) => ({ location, ...found }));
}

/** The new document allows fewer messages, which breaks a client that sends them. */
export function narrowed(sender: Sender): Severity {
  return sender === "client" ? "breaking" : "compatible";
}

/** The new document allows more messages, which breaks a client that receives them. */
export function widened(sender: Sender): Severity {
  return sender === "api" ? "breaking" : "compatible";
}

/** Turns old and new into sent and accepted. It is its own inverse. */
export function oriented<T>(sender: Sender, first: T, second: T): [T, T] {
  return sender === "client" ? [first, second] : [second, first];
}

export function compareRequired(before: boolean, after: boolean, sender: Sender): Finding[] {
  if (before === after) return [];
  return after
    ? [finding("became-required", narrowed(sender), "It is now required.")]
    : [finding("became-optional", widened(sender), "It is now optional.")];
}

export function unresolved(reference: string): Finding {
  const message = `${reference} is not in the document, so what it describes was not compared.`;
  return finding("reference-unresolved", "unjudged", message);
}
