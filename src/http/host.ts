/**
 * The host's own objects, as `ctx.raw` offers them. Each adapter adds its member to this interface, so importing
 * `zornica/express` makes `ctx.raw.express` known to the compiler.
 *
 * @example
 * const user = ctx.raw.express?.req.user;
 */
export interface Raw {
  /** Under `api.fetch`: the request, and whatever the runtime passed after it, such as a worker's bindings. */
  readonly fetch?: { readonly request: Request; readonly args: readonly unknown[] };
}

/**
 * Takes a request body from an adapter: any number of `data` calls, then `end`, or `error` if the body was cut short.
 *
 * @example
 * stream.on("data", (chunk) => sink.data(chunk)).on("end", () => sink.end());
 */
export interface BodySink {
  /** True if the core needs only the complete body, so the adapter may deliver it in one piece. */
  readonly whole?: boolean;
  data(chunk: Uint8Array): void;
  end(): void;
  error(cause: unknown): void;
}

/**
 * Lets the core pace a body that it is reading. It starts out flowing.
 *
 * @example
 * return { pause: () => stream.pause(), resume: () => stream.resume(), stop: () => stream.off("data", onData) };
 */
export interface BodyFlow {
  pause(): void;
  resume(): void;
  /** The rest is not wanted. The reply must still reach the client. */
  stop(): void;
}

/** All that the core knows of a request. An adapter implements it for its host. */
export interface HostRequest {
  /** In upper case. */
  readonly method: string;
  /** The path and query as the client sent them, still escaped, the mount prefix included. */
  readonly target: string;
  readonly scheme: "http" | "https";
  readonly remoteAddress: string | undefined;
  readonly raw: Raw;
  /**
   * Set when the host has consumed the body itself; `readBody` is then never called. `value` is what it made of it,
   * with any Content-Encoding undone: bytes, parsed data, or `undefined` if nothing is left. With `isText`, a string is
   * the body's text and not a JSON string.
   */
  readonly parsedBody?: { readonly value: unknown; readonly isText?: boolean } | undefined;
  /** `name` is in lower case. Repeated lines are joined by a comma, and those of `cookie` by a semicolon. */
  header(name: string): string | undefined;
  /** Called at most once. */
  readBody(sink: BodySink): BodyFlow;
  /** Called at most once. `listener` is for a client that leaves, or has left, before the reply is sent in full. */
  onAbort(listener: () => void): void;
}
