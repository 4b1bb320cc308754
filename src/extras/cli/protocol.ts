import type { OpenApiWarning } from "../../../openapi/diagnostics.js";
import type { OperationInfo } from "../../index.js";

/** An API as the command sees it. It is known by its shape: the module may use another copy of this package. */
export interface InspectedApi {
  openapi(options: DocumentOptions): { document: unknown; warnings: readonly OpenApiWarning[] };
  readonly operations: readonly OperationInfo[];
}

export interface DocumentOptions {
  readonly version?: "3.1" | "3.0";
  readonly strict?: boolean;
  readonly ignore?: readonly string[];
  readonly apiVersion?: string;
}

/** The child process's answer to each question. It must survive JSON. */
export interface Answers {
  /** `isRefused` tells that `strict` turned the document down. */
  readonly openapi: ReturnType<InspectedApi["openapi"]> & { readonly isRefused?: boolean };
  readonly routes: readonly OperationInfo[];
}

export interface Question {
  readonly topic: keyof Answers;
  readonly file: string;
  readonly exportName: string | undefined;
  readonly options: DocumentOptions;
}

/** The key tells this from messages that the user's module may send, such as "ready" for a process manager. */
export interface Reply<Answer = unknown> {
  readonly zornica: { readonly answer: Answer } | { readonly error: string };
}
