import { problem } from "../../http/problem.js";
import type { Field } from "../text/fields.js";

/**
 * How other formats begin. No form encoder leaves these characters unescaped in a name. JSON is also known escaped,
 * which is how it comes back from a host's form parser. `[0].id=1` and `#1=a` are fields that were written by hand.
 */
const OPENINGS = [
  ["JSON", /^\s*(?:[{"]|\[(?![\w-]*\][\w.[\]-]*=))|^(?:%5B)?%7B(?:\+|%0[9AD])*%22/i],
  ["XML", /^\s*</],
  ["YAML", /^\s*(?:---\s|- |#(?![\w.-]*=)|[\w.-]+:\s)/],
] as const;

/**
 * Throws a 415 for a document that was sent as a URL-encoded form, which is the type that `curl -d` gives any body.
 * Read as a form it would be one unknown field, and a schema with no required field would take it for "no changes".
 */
export function refuseMislabelled(text: string, fields: readonly Field[]): void {
  const format = OPENINGS.find(([, opening]) => opening.test(text))?.[0];
  if (format === undefined || fields.some(({ name }) => text.startsWith(`${name}=`))) return;
  throw problem(
    415,
    `The body looks like ${format}, but was sent as application/x-www-form-urlencoded. ` +
      `Set Content-Type to its real type${format === "JSON" ? ", application/json," : ","} or send fields such as a=1&b=2.`,
  );
}
