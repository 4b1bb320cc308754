import { whenReady } from "../base/step.js";
import { type Encode, Refusal, type Schema } from "../schema/contract.js";
import { encoderOf } from "../schema/index.js";
import { formatLocation } from "../schema/validation.js";

const ISSUES_SHOWN = 10;

/** Encodes by `schema`, and throws where the value breaks it. `subject` names the value in that error. */
export function checkedEncoder(schema: Schema, subject: string): Encode {
  const encode = encoderOf(schema);
  return (value) => whenReady(encode(value), subject, unlessRefused);
}

function unlessRefused(encoded: unknown, subject: string): unknown {
  if (!(encoded instanceof Refusal)) return encoded;
  const faults = encoded.issues.slice(0, ISSUES_SHOWN).map(({ path, message }) => {
    return `${formatLocation("value", path)}: ${message}`;
  });
  throw new TypeError(`${subject} does not match its schema. ${faults.join("; ")}`);
}
