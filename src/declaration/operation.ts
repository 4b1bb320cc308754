import type { Flat } from "../base/types.js";
import type { Empty } from "../exchange/context.js";
import type { Method, OperationInfo } from "../exchange/operation-info.js";
import type { ParameterNames } from "../routing/template.js";
import type { InputOf, Schema } from "../schema/contract.js";

/** The parts of a declaration that a client's types are made from. */
interface OperationTypes {
  readonly input: unknown;
  readonly output: unknown;
  readonly errors: unknown;
  /** The schemas of the transformers that wrap the body, innermost first. */
  readonly envelopes: unknown;
}

/**
 * A registered operation. Its type carries the method, the path and the declaration, which is all a client needs.
 *
 * @example
 * const getUser = api.get("/users/{id}", { input: { path: z.object({ id: z.int() }) }, output: User }, handler);
 * getUser.url({ path: { id: 7 } }); // "/users/7"
 */
export interface Operation<
  out M extends Method = Method,
  Path extends string = string,
  Types extends OperationTypes = OperationTypes,
> extends OperationInfo {
  readonly method: M;
  readonly path: Path;
  /** The path and query that reach this operation, escaped. Throws for values that would not arrive as given. */
  url(...values: UrlArguments<Path, Types["input"]>): string;
  /** For the compiler only. */
  readonly "~types"?: Types;
}

type UrlArguments<Path extends string, Input> = unknown extends Input
  ? [values?: { readonly path?: object; readonly query?: object }]
  : OptionalIfEmpty<Flat<Part<"path", PathArguments<Path, Input>> & Part<"query", Accepted<Input, "query">>>>;

type Accepted<Input, Key extends string> = Input extends Record<Key, infer S extends Schema> ? InputOf<S> : Empty;

type PathArguments<Path extends string, Input> = Accepted<Input, "path"> &
  Record<Exclude<ParameterNames<Path>, keyof Accepted<Input, "path">>, string | number>;

type Part<Key extends string, Values> = Empty extends Values
  ? { [K in Key]?: Flat<Values> }
  : { [K in Key]: Flat<Values> };

type OptionalIfEmpty<Values> = Empty extends Values ? [values?: Values] : [values: Values];
