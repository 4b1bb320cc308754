import type { ParameterNames } from "../../routing/template.js";
import type { InputOf, Schema } from "../../schema/contract.js";
import type { Declared, Reads, Responses, TypesOf } from "./declaration.js";
import type { HoldsFile, Sent, SentAsText } from "./wire.js";

/**
 * A parameter's `.meta({ style, explode })`, repeated for the client, because types cannot carry metadata.
 *
 * @example
 * await client.get("/search", { query: { where }, styles: { query: { where: { style: "json" } } } });
 */
export interface Style {
  readonly style?: "simple" | "label" | "matrix" | "form" | "spaceDelimited" | "pipeDelimited" | "deepObject" | "json";
  readonly explode?: boolean;
}

export type Place = "path" | "query" | "headers" | "cookies" | "form";
export type Styles = Readonly<Record<string, Style | undefined>>;
export type Values = Readonly<Record<string, unknown>>;

type RawValue = string | Blob | ArrayBuffer | ArrayBufferView | ReadableStream<Uint8Array>;
type Sequence<Item> = (Iterable<Item> & object) | AsyncIterable<Item>;
type Scalar = string | number | boolean | bigint | Date | undefined;

/** What every call takes: the options of `fetch`, such as `signal`, and the styles. */
interface Common extends Omit<RequestInit, "method" | "headers" | "body"> {
  readonly styles?: { readonly [Key in Place]?: Styles };
}

/** A call with its types erased. */
export interface AnyCall extends Common {
  readonly path?: Values;
  readonly query?: Values;
  readonly headers?: Values;
  readonly cookies?: Values;
  readonly body?: unknown;
  readonly form?: Values | FormData;
  readonly ndjson?: Sequence<unknown>;
  readonly raw?: RawValue;
  readonly contentType?: string;
  readonly read?: keyof Reads;
}

/**
 * What a call to one operation takes.
 *
 * @example
 * type NewUser = CallOptions<typeof createUser>["body"];
 */
export type CallOptions<Op extends Declared> = Call<Op["path"], TypesOf<Op>, keyof Reads>;

/** The client knows no declarations at run time, so the name of each option tells it how to write the value. */
export type Call<Path extends string, Types, Read> = Types extends { input: infer In; output: infer Out }
  ? Common & PathPart<ParameterNames<Path>, In> & InputParts<In> & OutputHints<Responses<Out>, Read>
  : never;

type InputParts<In> = QueryPart<In> &
  HeadersPart<In> &
  CookiesPart<In> &
  (In extends { readonly body: infer Body } ? BodyPart<Body> : unknown);

type PathPart<Names extends string, In> = [Names] extends [never]
  ? unknown
  : In extends { readonly path: infer S extends Schema }
    ? { readonly path: SentAsText<InputOf<S>> & Undeclared<Exclude<Names, keyof InputOf<S>>> } & StylesFor<"path", S>
    : { readonly path: Undeclared<Names> };

type Undeclared<Names extends string> = [Names] extends [never] ? unknown : { readonly [N in Names]: string | number };

type QueryPart<In> = In extends { readonly query: infer S extends Schema }
  ? object extends InputOf<S>
    ? { readonly query?: SentAsText<InputOf<S>> }
    : { readonly query: SentAsText<InputOf<S>> }
  : unknown;

/** Any header may be sent beside those declared: credentials and preconditions are declared elsewhere. */
type HeadersPart<In> = In extends { readonly headers: infer S extends Schema }
  ? StylesFor<"headers", S> &
      (object extends InputOf<S>
        ? { readonly headers?: SentAsText<InputOf<S>> & OtherHeaders }
        : { readonly headers: SentAsText<InputOf<S>> & OtherHeaders })
  : AnyHeaders;

interface AnyHeaders {
  readonly headers?: Readonly<Record<string, Scalar>> & DateConditions;
}

type OtherHeaders = Values & DateConditions;

/** The client writes a `Date` in RFC 3339, and a server must ignore these headers unless they hold an HTTP date. */
interface DateConditions {
  /** An HTTP date, as `Last-Modified` and `toUTCString()` give it. */
  readonly "If-Modified-Since"?: string | undefined;
  readonly "if-modified-since"?: string | undefined;
  /** An HTTP date, as `Last-Modified` and `toUTCString()` give it. */
  readonly "If-Unmodified-Since"?: string | undefined;
  readonly "if-unmodified-since"?: string | undefined;
}

/** Never required, because a browser sends its own cookies and lets no script name them. */
type CookiesPart<In> = In extends { readonly cookies: infer S extends Schema }
  ? Cookies<Partial<SentAsText<InputOf<S>>>, KeysBeyond<InputOf<S>, Scalar | null>>
  : unknown;

/** In a cookie a list has two spellings as well, so sending one takes its style. */
type Cookies<T, Styled extends PropertyKey> = [Styled] extends [never]
  ? { readonly cookies?: T }
  :
      | { readonly cookies?: T & { readonly [Key in Styled]?: undefined } }
      | { readonly cookies: T; readonly styles: { readonly cookies: Record<Styled, Style> } };

/** An object in a path or a header has no spelling that every style reads, so the caller must name the style. */
type StylesFor<Key extends Place, S extends Schema> = [ObjectKeys<InputOf<S>>] extends [never]
  ? unknown
  : { readonly styles: Record<Key, Record<ObjectKeys<InputOf<S>>, Style>> };

type ObjectKeys<T> = KeysBeyond<T, Scalar | null | Iterable<Scalar>>;

type KeysBeyond<T, Plain> = {
  [Key in keyof T]-?: unknown extends T[Key] ? never : T[Key] extends Plain ? never : Key;
}[keyof T];

type BodyPart<Spec> = Spec extends Schema
  ? true extends HoldsFile<InputOf<Spec>>
    ? FormPart<InputOf<Spec>>
    : undefined extends InputOf<Spec>
      ? { readonly body?: Sent<InputOf<Spec>> }
      : { readonly body: Sent<InputOf<Spec>> }
  : Spec extends readonly (infer Member)[]
    ? BodyPart<Member>
    : Spec extends { readonly schema: infer S extends Schema }
      ? FormPart<InputOf<S>>
      : Spec extends { readonly kind: infer Kind; readonly item: infer S extends Schema }
        ? Kind extends "ndjson"
          ? { readonly ndjson: Sequence<Sent<InputOf<S>>> }
          : { readonly body: readonly Sent<InputOf<S>>[] }
        : Spec extends { readonly kind: "formParts" }
          ? { readonly form: FormData | Readonly<Record<string, Scalar | Blob>> }
          : { readonly raw: RawValue; readonly contentType: string };

type FormPart<Fields> = undefined extends Fields
  ? { readonly form?: SentAsText<Fields> | FormData }
  : { readonly form: SentAsText<Fields> | FormData };

/**
 * Bytes and text may come under any media type, JSON's included, so the caller says how to read them. A redirect that
 * `fetch` followed would bring another operation's answer under this one's type.
 */
type OutputHints<All, Read> = (Extract<All, { body: { kind: "binary" | "text" } }> extends never
  ? { readonly read?: Read }
  : { readonly read: Read }) &
  (Extract<All, { status: 301 | 302 | 303 | 307 | 308 }> extends never ? unknown : { readonly redirect: "manual" });
