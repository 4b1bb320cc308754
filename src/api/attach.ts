import { warnOfUnknownKeys } from "../base/options.js";
import { type Attachment, createAttachment } from "../dispatch/attach.js";
import { registryOf } from "../dispatch/registry.js";
import type { Api } from "./api-types.js";

/**
 * The entry point for an adapter.
 *
 * @example
 * const attachment = attach(api, { prefix: "/api" });
 */
export function attach(api: Api, options: { readonly prefix?: string | undefined } = {}): Attachment {
  warnOfUnknownKeys("attach", options, ["prefix"]);
  return createAttachment(registryOf(api), options.prefix ?? "");
}
