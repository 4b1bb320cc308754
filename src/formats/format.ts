/** What a format is told about the body that it parses. */
export interface ParseOptions {
  /** The `charset` parameter of the Content-Type, if there was one. */
  readonly charset: string | undefined;
  /** The deepest nesting allowed. */
  readonly depth: number;
  /** The operation's `limits.bodyBytes`, for a parser whose own limits should rise with it. */
  readonly bodyBytes?: number;
}

/**
 * A way to write values as bytes and to read them back. Register it under its media type in `formats`.
 *
 * @example
 * const msgpack: Format = { serialize: (value) => pack(value), parse: (bytes) => unpack(bytes) };
 * createApi({ title, version, formats: { "application/msgpack": msgpack } });
 */
export interface Format {
  /** Gets plain data: the output schema has already turned dates and bigints into text. */
  serialize(value: unknown): string | Uint8Array;
  /** Absent for a format that is only sent. A throw answers 400, unless it is a problem. */
  parse?(bytes: Uint8Array, options: ParseOptions): unknown;
}
