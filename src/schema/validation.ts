import { unicodeEscape } from "../base/unicode-escape.js";
import { type FieldError, type Problem, problem } from "../http/problem.js";
import type { Issue } from "./contract.js";

const PLAIN_KEY = /^[^\s.[\]"\p{Other}]+$/u;
/** What JSON leaves unescaped, though it would break, hide or reorder the text of a log or a terminal. */
const INVISIBLE = /[\p{Other}\u2028\u2029]/gu;
/** A key of a record is the client's text, and could be as long as the body. */
const LONGEST_KEY = 64;

/** Writes a path below `root` as `body.items[3].tags`; a key that would be misread there is quoted. */
export function formatLocation(root: string, path: readonly PropertyKey[]): string {
  let location = root;
  for (const key of path) {
    if (typeof key === "number") {
      location += `[${key}]`;
    } else {
      const name = String(key).length > LONGEST_KEY ? `${String(key).slice(0, LONGEST_KEY)}…` : String(key);
      location += PLAIN_KEY.test(name) ? `.${name}` : `[${JSON.stringify(name).replace(INVISIBLE, escaped)}]`;
    }
  }
  return location;
}

function escaped(character: string): string {
  return character.replace(/./gs, unicodeEscape);
}

export function toFieldError(root: string, { code, message, path }: Issue): FieldError {
  return { code, message, location: formatLocation(root, path) };
}

/** The one 422 of a request. */
export function invalidInput(errors: readonly FieldError[], limit: number): Problem {
  if (errors.length <= limit) return problem(422, "The request is not valid.", { errors });
  return problem(422, `The request is not valid. Only the first ${limit} errors are listed.`, {
    errors: errors.slice(0, limit),
  });
}
