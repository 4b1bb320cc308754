import type { Schema } from "../../schema/contract.js";
import type { AnyCall, Call } from "./call.js";
import type { Declared, Reads, TypesOf } from "./declaration.js";
import type { Outcome, Reading } from "./result.js";
import type { Received } from "./wire.js";

/** What a module exports beside operations, and is not worth searching: schemas, groups, functions and stores. */
type Opaque = Schema | { readonly route: unknown; readonly group: unknown } | CallableFunction | ReadonlySet<unknown>;

/** The operations within five levels of `T`. One whose path is not known would answer to every call. */
type OperationsIn<T, Depth extends unknown[] = []> = T extends Declared
  ? string extends T["path"]
    ? never
    : T
  : Depth["length"] extends 5
    ? never
    : T extends Opaque
      ? never
      : T extends readonly unknown[]
        ? OperationsIn<T[number], [...Depth, 0]>
        : T extends object
          ? OperationsIn<T[keyof T], [...Depth, 0]>
          : never;

type ByPath<Ops> = { [Op in Ops as Op extends Declared ? Op["path"] : never]: Op };

type WithMethod<Ops, Method> = Ops extends { readonly method: infer Own }
  ? Method & Own extends never
    ? never
    : Ops
  : never;

/** A copy with plain keys, since the compiler goes through an `as` clause again at each look-up. */
type Table<T> = { [Path in keyof T]: T[Path] };

/** As an interface, it is worked out once for each method. */
interface Routes<Operations, Method> {
  readonly table: Table<ByPath<WithMethod<OperationsIn<Operations>, Method>>>;
}

/**
 * The compiler walks all that a signature mentions at each call, so a table in a verb's signature would make checking
 * quadratic. The condition keeps it out until the path is known.
 */
type TypesAt<Operations, Method, Path> = Path extends string
  ? Lookup<Routes<Operations, Method>["table"], Path>
  : never;

/**
 * The first branch is a direct look-up. The slower second one finds an operation of a group whose prefix is not known.
 */
type Lookup<T, Path extends string> = T extends Record<Path, infer Op> ? TypesOf<Op> : TypesOf<T[Path & keyof T]>;

/** A path that is known, or else all that are, for the compiler's message and the editor's suggestions. */
type Known<Operations, Method, Path> = Path extends string
  ? [TypesAt<Operations, Method, Path> & IfLiteral<Path>] extends [never]
    ? keyof Routes<Operations, Method>["table"]
    : Path
  : never;

/** Refuses a path that is no string literal, since values have probably been put into it unescaped. */
type IfLiteral<Path extends string> = Record<never, never> extends Record<Path, true> ? never : unknown;

type Verb<Operations, Method, ErrorBody> = <Path extends string, Read extends keyof Reads = never>(
  path: Known<Operations, Method, Path>,
  ...options: Arguments<Call<Path, TypesAt<Operations, Method, Path>, Read>>
) => Promise<
  Outcome<TypesAt<Operations, Method, Path>, "HEAD" extends Method ? [undefined] : Reading<Read>, ErrorBody>
>;

/** An unknown path takes any options, so that the one error is about the path. */
type Arguments<Options> = [Options] extends [never]
  ? [options?: AnyCall]
  : Record<never, never> extends Options
    ? [options?: Options]
    : [options: Options];

interface Verbs<Operations, ErrorBody> {
  readonly get: Verb<Operations, "GET", ErrorBody>;
  readonly post: Verb<Operations, "POST", ErrorBody>;
  readonly put: Verb<Operations, "PUT", ErrorBody>;
  readonly patch: Verb<Operations, "PATCH", ErrorBody>;
  readonly delete: Verb<Operations, "DELETE", ErrorBody>;
  readonly head: Verb<Operations, "HEAD" | "GET", undefined>;
  readonly options: Verb<Operations, "OPTIONS", ErrorBody>;
}

/**
 * A method for each HTTP verb, typed by the operations in a module or object. `ErrorModel` is the type of the API's
 * `errorModel.schema`, if it has one.
 *
 * @example
 * const loadUser = (client: Client<typeof operations>, id: number) => client.get("/users/{id}", { path: { id } });
 */
export interface Client<Operations, ErrorModel extends Schema = Schema>
  extends Verbs<Operations, Received<ErrorModel> | string | undefined> {}
