import type { HostRequest } from "../http/host.js";
import type { Diagnostic } from "./context.js";

/** Who sent a request, and to which address. */
export interface Origin {
  readonly clientIp: string | undefined;
  readonly scheme: "http" | "https";
  readonly host: string;
  /** The path that a proxy took off the front, or "". */
  readonly prefix: string;
}

export type FindOrigin = (request: HostRequest, diagnose: (diagnostic: Diagnostic) => void) => Origin;

const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i;

/** Whether `text` is a host and optional port, and nothing that could change another part of a URL. */
export function isHost(text: string | undefined): text is string {
  return text !== undefined && HOST.test(text) && URL.canParse(`http://${text}`);
}

/** The origin that the connection itself shows. */
export function directOrigin(request: HostRequest): Origin {
  const host = request.header("host");
  return {
    // A dual-stack socket reports an IPv4 peer in IPv6 form.
    clientIp: request.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, ""),
    scheme: request.scheme,
    host: isHost(host) ? host : "localhost",
    prefix: "",
  };
}
