import type { JsonSchema } from "../../openapi/json-schema.js";

/**
 * What a path parameter must look like for its route to match. A RegExp must match the whole value.
 *
 * @example
 * api.get("/posts/{id}/{view}", { where: { id: "int", view: ["full", "brief"] } }, handler);
 */
export type Constraint = "int" | "float" | "uuid" | "date" | "date-time" | readonly string[] | RegExp;

export interface CompiledConstraint {
  /** The constraint in words. Constraints with equal labels count as equal. */
  readonly label: string;
  /** Where several could match a value, the lowest is tried first. */
  readonly rank: number;
  readonly schema: JsonSchema;
  test(value: string): boolean;
}

const DATE_TIME = /^(.{10})T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i;

const NAMED: Readonly<Record<string, Omit<CompiledConstraint, "label">>> = {
  uuid: { ...byPattern(/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i), rank: 1, schema: { format: "uuid" } },
  date: { rank: 1, schema: { format: "date" }, test: isDate },
  "date-time": { rank: 1, schema: { format: "date-time" }, test: (value) => isDate(DATE_TIME.exec(value)?.[1] ?? "") },
  int: { ...byPattern(/^-?\d+$/), rank: 2 },
  float: { ...byPattern(/^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/), rank: 3 },
};

export function compileConstraint(constraint: Constraint): CompiledConstraint {
  if (constraint instanceof RegExp) {
    // `g` and `y` would carry state from one request to the next, and `m` would let one line stand for the value.
    const whole = new RegExp(`^(?:${constraint.source})$`, constraint.flags.replace(/[gym]/g, ""));
    return { ...byPattern(whole), label: String(constraint), rank: 4 };
  }
  if (Array.isArray(constraint) && constraint.length > 0) {
    const values = [...new Set(constraint.map(String))];
    const label = values
      .map((value) => (/["|]/.test(value) ? JSON.stringify(value) : value))
      .sort()
      .join("|");
    return { label: `(${label})`, rank: 0, schema: { enum: values }, test: (value) => values.includes(value) };
  }
  if (typeof constraint === "string" && Object.hasOwn(NAMED, constraint)) {
    return { ...(NAMED[constraint] as CompiledConstraint), label: constraint };
  }
  throw new Error(
    `A constraint is one of ${Object.keys(NAMED).join(", ")}, a list of at least one value, or a RegExp.`,
  );
}

function byPattern(pattern: RegExp): Pick<CompiledConstraint, "schema" | "test"> {
  // A JSON Schema pattern has no flags, and without them it could refuse what the route accepts.
  const schema = /[is]/.test(pattern.flags) ? { description: `Matches ${pattern}` } : { pattern: pattern.source };
  return { schema, test: (value) => pattern.test(value) };
}

function isDate(text: string): boolean {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}
