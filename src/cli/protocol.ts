import type { OpenApiWarning } from "../../openapi/diagnostics.js";

/** An API as the command sees it. It is known by its shape: the module may use another copy of this package. */
export interface InspectedApi {
  openapi(options: DocumentOptions): { document: unknown; warnings: readonly OpenApiWarning[] };
  readonly operations: readonly Route[];
}

export interface DocumentOptions {
  readonly version?: "3.1" | "3.0";
  readonly strict?: boolean;
  readonly ignore?: readonly string[];
  readonly apiVersion?: string;
}

export interface Route {
  readonly method: string;
  readonly path: string;
  readonly id: string;
  readonly tags: readonly string[];
  readonly version?: string;
  readonly hidden: boolean;
  readonly constraints: Readonly<Record<string, string>>;
  readonly middleware: readonly string[];
  readonly security?: {
    readonly schemes: readonly string[];
    readonly optional: boolean;
    /** Each list is any-of, and all lists hold. */
    readonly roles: readonly (readonly string[])[];
    readonly permissions: readonly string[];
    readonly scopes: readonly string[];
    readonly resources: readonly string[];
  };
}

/** What each question to the process that holds the module gives. All of it travels as JSON. */
export interface Answers {
  /** `isRefused` tells that `strict` turned the document down. */
  readonly openapi: ReturnType<InspectedApi["openapi"]> & { readonly isRefused?: boolean };
  readonly routes: readonly Route[];
}

export interface Question {
  readonly topic: keyof Answers;
  readonly file: string;
  readonly exportName: string | undefined;
  readonly options: DocumentOptions;
}

/** The key tells it from what the module itself may send, such as "ready" for a process manager. */
export interface Reply<Answer = unknown> {
  readonly zornica: { readonly answer: Answer } | { readonly error: string };
}
