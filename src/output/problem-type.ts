import { warnOfUnknownKeys } from "../base/options.js";
import { isThenable } from "../base/step.js";
import { Problem, type ProblemOptions } from "../http/problem.js";
import type { OutputOf, Schema } from "../schema/contract.js";
import { checkedEncoder } from "./encode.js";

interface ProblemTypeDefinition<Type extends string, Status extends number, Extensions extends Schema | undefined> {
  readonly type: Type;
  readonly status: Status;
  readonly title: string;
  /** An object schema for the further members of the body. */
  readonly extensions?: Extensions;
}

type Occurrence = Omit<ProblemOptions, "type" | "title" | "extensions">;

type Arguments<Extensions> = Extensions extends Schema
  ? [detail: string | undefined, options: Occurrence & { readonly extensions: OutputOf<Extensions> }]
  : [detail?: string, options?: Occurrence];

/**
 * What {@link problemType} returns: it is called like `problem`, less the status.
 *
 * @example
 * throw OutOfStock("Only 2 are left", { extensions: { available: 2 } });
 */
export interface ProblemType<
  Type extends string = string,
  Status extends number = number,
  Extensions extends Schema | undefined = undefined,
> extends ProblemTypeDefinition<Type, Status, Extensions> {
  (...args: Arguments<Extensions>): Problem;
}

/** A member of `errors`: a status, or a problem type. */
export type DeclaredError = number | ProblemTypeDefinition<string, number, Schema | undefined>;

/**
 * Declares a kind of problem. List it in an operation's `errors` and it appears in the document.
 *
 * @example
 * const OutOfStock = problemType({
 *   type: "https://example.com/problems/out-of-stock",
 *   status: 409,
 *   title: "Out of stock",
 *   extensions: z.object({ available: z.int() }),
 * });
 */
export function problemType<
  const Type extends string,
  const Status extends number,
  Extensions extends Schema | undefined = undefined,
>(definition: ProblemTypeDefinition<Type, Status, Extensions>): ProblemType<Type, Status, Extensions> {
  const { type, status, title } = definition;
  checkErrors([status]);
  warnOfUnknownKeys("problemType", definition, ["type", "status", "title", "extensions"]);
  const encode = definition.extensions && checkedEncoder(definition.extensions, `The extensions of "${title}"`);

  const create = (detail?: string, options: Occurrence & { extensions?: unknown } = {}): Problem => {
    const extensions = encode?.(options.extensions);
    if (isThenable(extensions)) {
      extensions.then(undefined, () => {});
      throw new TypeError(`The extensions of "${title}" need a schema that is not asynchronous.`);
    }
    return new Problem(status, detail, { ...options, type, title, extensions: extensions as Problem["extensions"] });
  };
  return Object.assign(create, definition) as ProblemType<Type, Status, Extensions>;
}

export function statusOf(error: DeclaredError): number {
  return typeof error === "number" ? error : error?.status;
}

export function checkErrors(errors: readonly DeclaredError[]): void {
  for (const status of errors.map(statusOf)) {
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new Error(`An error is a status from 400 to 599 or a problemType(), not ${String(status)}.`);
    }
  }
}
