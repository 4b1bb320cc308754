/**
 * One part of a multipart body, read as it arrives. Read it once, by iterating or by `bytes()` or `text()`, before
 * asking for the next part. What you leave unread is skipped.
 *
 * @example
 * api.post("/videos", { input: { body: formParts() }, limits: { bodyBytes: 2 ** 30 } }, async ({ body }) => {
 *   for await (const part of body) {
 *     if (part.name === "video") await pipeline(part, createWriteStream(join(folder, randomUUID())));
 *   }
 * });
 */
export interface FormPart extends AsyncIterable<Uint8Array> {
  /** The name of the field. */
  readonly name: string;
  /** The client's name for the file, without any directory; empty for a blank file input; `undefined` for text. */
  readonly filename: string | undefined;
  /** The media type that the client claims, in lower case and without parameters. */
  readonly type: string;
  /** The whole content. Past `limits.itemBytes`: 413. */
  bytes(): Promise<Uint8Array>;
  /** The whole content, decoded by its charset. Past `limits.itemBytes`: 413. */
  text(): Promise<string>;
}
