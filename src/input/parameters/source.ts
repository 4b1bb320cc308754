import type { FieldError } from "../../http/problem.js";
import type { Revision } from "../text/revision.js";

/** The parts of a request that parameters are read from. */
export interface ParameterSource {
  /** Path captures. Reserved characters and "%" are still escaped, and every escape is valid. */
  readonly params: Readonly<Record<string, string>>;
  /** Without the "?", undecoded. */
  readonly queryString: string;
  /** Repeated lines are joined by ", ". */
  header(lowerCaseName: string): string | undefined;
  /** Joins the request's one 422. */
  addError(error: FieldError): void;
}

/** Reads candidate values for the schema to validate, under their declared keys. Under a revision it adds no errors. */
export type ParameterReader = (source: ParameterSource, revision?: Revision) => Record<string, unknown>;
