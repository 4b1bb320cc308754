import type { Draft } from "../../openapi/description.js";
import { merge } from "../../openapi/merge.js";
import type { OperationSpec } from "./spec.js";

/** An output that adds `errors` and OpenAPI fields to its operation, as the output of `sendsFile` does. */
export interface ImplyingOutput {
  readonly "~implies": Required<Pick<OperationSpec, "errors" | "openapi">>;
}

/** `spec`, with its own `errors` and `openapi` laid over those that its output implies. */
export function withImplied(spec: OperationSpec): OperationSpec {
  const implied = (spec.output as Partial<ImplyingOutput> | undefined)?.["~implies"];
  if (implied === undefined) return spec;
  const openapi = merge(implied.openapi as Draft, spec.openapi as Draft | undefined);
  return { ...spec, errors: implied.errors.concat(spec.errors ?? []), openapi };
}
