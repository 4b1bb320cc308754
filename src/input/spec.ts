import type { Flat } from "../base/types.js";
import type { RequestBodySpec } from "../bodies/kinds.js";
import type { ReceivedBody } from "../bodies/values.js";
import type { ParameterNames } from "../routing/template.js";
import type { OutputOf, Schema } from "../schema/contract.js";

/** What an operation reads from a request. The first four are object schemas. */
export interface InputSpec {
  readonly path?: Schema<unknown, object>;
  readonly query?: Schema<unknown, object>;
  readonly headers?: Schema<unknown, object>;
  readonly cookies?: Schema<unknown, object>;
  /** A list offers a choice, made by the Content-Type. */
  readonly body?: RequestBodySpec | readonly RequestBodySpec[];
}

/**
 * The first argument of a handler: `path`, and whatever else was declared. The condition always holds; it makes the
 * compiler show the members in place of this name.
 */
export type Input<Path extends string, Spec extends InputSpec> = Spec extends unknown
  ? {
      [Key in keyof Spec | "path"]: Key extends "path"
        ? PathValues<Path, Spec>
        : Key extends keyof Spec
          ? ReceivedBody<Spec[Key]>
          : never;
    }
  : never;

type DeclaredPath<Spec> = Spec extends { readonly path: infer S extends Schema } ? OutputOf<S> : unknown;

/** A parameter that `input.path` does not declare is a string. */
type PathValues<Path extends string, Spec> = Flat<
  DeclaredPath<Spec> & Record<Exclude<ParameterNames<Path>, keyof DeclaredPath<Spec>>, string>
>;

/**
 * Adds nothing to a right `input`. To a wrong one it adds a member that cannot be met, whose type is the message that
 * the compiler shows. Parameters of the prefix may be left out, and any may be declared where the prefix is not known.
 */
export type CheckedInput<Prefix extends string, Path extends string, Spec> = {
  readonly [Key in Exclude<keyof Spec, keyof InputSpec>]: "input takes path, query, headers, cookies and body";
} & (Spec extends { readonly path: Schema }
  ? PathMismatch<
      Exclude<ParameterNames<Path>, keyof DeclaredPath<Spec>>,
      string extends Prefix | Path ? never : Exclude<keyof DeclaredPath<Spec>, ParameterNames<Prefix | Path>>
    >
  : unknown);

type PathMismatch<Missing, Extra> = [Missing | Extra] extends [never]
  ? unknown
  : {
      readonly path:
        | `The path has {${Missing & string}}, but input.path does not declare it`
        | `input.path declares {${Extra & string}}, but the path has no such parameter`;
    };
