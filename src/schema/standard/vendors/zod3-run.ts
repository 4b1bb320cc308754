import { andThen, ignore, isThenable, mayBeDropped } from "../../../base/step.js";
import { cached } from "../../library.js";
import type { StandardIssue, StandardResult } from "../types.js";

type Outcome = { success: true; data: unknown } | { success: false; error: { issues: StandardIssue[] } };

/** The part of a Zod 3 schema that runs it. Zod 3 itself is not imported, so any copy of it will do. */
export interface Zod3Schema {
  readonly _def: object;
  default(value: unknown): Zod3Schema;
  _parse(input: unknown): unknown;
  safeParse(value: unknown): Outcome;
  safeParseAsync(value: unknown): Promise<Outcome>;
}

/** Reads the wire forms of dates and the like in a value that is meant for `schema`. */
export type Revive = (schema: Zod3Schema, value: unknown) => unknown;

type Validate = (value: unknown) => StandardResult | Promise<StandardResult>;

type Callback = (...parameters: unknown[]) => unknown;

/**
 * Validates by a Zod 3 schema: at once until one of its callbacks returns a promise, and asynchronously from then on.
 * A preprocessor gets the client's value as it came, so `revive` is applied to what it returns.
 *
 * Zod 3 drops promises. It drops a callback's when it finds that it cannot finish at once, and those of an object's
 * other fields when one rejects. A dropped promise that rejects ends the process, so a copy of the schema is run in
 * which every promise has a handler.
 */
export function validatorOf(schema: Zod3Schema, revive: Revive): Validate {
  let isAsync = false;
  const immediate = copier((copy, original) => {
    afterCallback(copy, (result) => {
      if (!(result instanceof Promise)) return revivedIfPreprocessed(original, result, revive);
      result.catch(ignore);
      isAsync = true;
      throw new Error("The schema is asynchronous.");
    });
  })(schema);

  const deferred = copier((copy, original) => {
    afterCallback(copy, (result) => andThen(result, (value) => revivedIfPreprocessed(original, value, revive)));
    const parse = copy._parse.bind(copy);
    copy._parse = (input) => {
      const result = parse(input);
      return result instanceof Promise ? mayBeDropped(result) : result;
    };
  });

  return (value) => {
    try {
      if (!isAsync) return toResult(immediate.safeParse(value));
    } catch (error) {
      if (!isAsync) throw error;
    }
    return deferred(schema).safeParseAsync(value).then(toResult);
  };
}

/** Passes what the refinement, transform or preprocessor of `copy` returns through `change`. */
function afterCallback(copy: Zod3Schema, change: (result: unknown) => unknown): void {
  const { effect } = copy._def as { effect?: Record<string, unknown> };
  if (!effect) return;
  const name = effect.type === "refinement" ? "refinement" : "transform";
  const changed: Callback = (...parameters) => change((effect[name] as Callback)(...parameters));
  Object.assign(copy._def, { effect: { ...effect, [name]: changed } });
}

function revivedIfPreprocessed(effects: Zod3Schema, result: unknown, revive: Revive): unknown {
  const { effect, schema } = effects._def as { effect: { type: string }; schema: Zod3Schema };
  return effect.type === "preprocess" ? revive(schema, result) : result;
}

function toResult(outcome: Outcome): StandardResult {
  return outcome.success ? { value: outcome.data } : { issues: outcome.error.issues };
}

/** Makes a function that copies a schema and all that it holds, and calls `change` on each copy. */
function copier(change: (copy: Zod3Schema, original: Zod3Schema) => void): (schema: Zod3Schema) => Zod3Schema {
  const copyOf: (schema: Zod3Schema) => Zod3Schema = cached((schema) => {
    const entries = Object.entries(schema._def).map(([key, member]) => [key, copyMember(key, member)]);
    const copy = new (schema.constructor as new (definition: object) => Zod3Schema)(Object.fromEntries(entries));
    change(copy, schema);
    return copy;
  });
  const copyIfSchema = (value: unknown) => (isZod3Schema(value) ? copyOf(value) : value);
  const copyMember = (key: string, member: unknown): unknown => {
    // These two are functions so that a schema can hold itself, and must stay so.
    if (key === "getter") return () => copyIfSchema((member as () => unknown)());
    if (key === "shape") {
      const shape = member as () => object;
      return () => Object.fromEntries(Object.entries(shape()).map(([name, field]) => [name, copyIfSchema(field)]));
    }
    if (member instanceof Map) return new Map([...member].map(([tag, option]) => [tag, copyIfSchema(option)]));
    return Array.isArray(member) ? member.map(copyIfSchema) : copyIfSchema(member);
  };
  return copyOf;
}

function isZod3Schema(value: unknown): value is Zod3Schema {
  return typeof value === "object" && value !== null && "_def" in value && "_parse" in value;
}

const plainValidatorOf = cached((schema: Zod3Schema) => validatorOf(schema, (_inner, value) => value));

/** Whether `schema` accepts `value`, or `undefined` if it cannot tell at once. One that throws does not accept it. */
export function accepts(schema: Zod3Schema, value: unknown): boolean | undefined {
  try {
    const result = plainValidatorOf(schema)(value);
    if (!isThenable(result)) return !result.issues;
    result.then(undefined, ignore);
    return undefined;
  } catch {
    return false;
  }
}
