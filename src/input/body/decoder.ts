import type { Content } from "../../../openapi/description.js";
import { type Awaitable, mayBeDropped } from "../../base/step.js";
import type { Exchange } from "../../exchange/exchange.js";
import type { ContentType } from "../../http/content-type.js";
import type { FieldError } from "../../http/problem.js";
import { invalidInput } from "../../schema/validation.js";

const REQUIRED: FieldError = { code: "required", message: "A body is required", location: "body" };

/** Reads one kind of request body into `input.body`. */
export interface BodyDecoder {
  /** For the 415 that names what is accepted. */
  readonly mediaTypes: readonly string[];
  /** Present where the body is optional: gives the handler `undefined`, or the schema's default. */
  readonly readAbsent: ((exchange: Exchange) => Awaitable<void>) | undefined;
  accepts(mediaType: string): boolean;
  read(exchange: Exchange, contentType: ContentType): Awaitable<void>;
  describe(): Content;
}

/** What a request with no bytes comes to. */
export function readNoBody(decoder: BodyDecoder, exchange: Exchange): Awaitable<void> {
  if (decoder.readAbsent !== undefined) return decoder.readAbsent(exchange);
  exchange.addError({ ...REQUIRED });
}

/** {@link readNoBody} for a stream, which without a Content-Length is not known to be empty until it is read. */
export async function* required(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let empty = true;
  for await (const chunk of chunks) {
    empty &&= chunk.length === 0;
    yield chunk;
  }
  if (empty) throw invalidInput([{ ...REQUIRED }], 1);
}

/** A streamed body as the handler gets it. The handler may start a read and never wait for it. */
export function forHandler<Item>(stream: AsyncIterable<Item>): AsyncIterableIterator<Item> {
  const iterator = stream[Symbol.asyncIterator]();
  return {
    next: () => mayBeDropped(iterator.next()),
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** The declared charset describes the bytes that were sent, not those rebuilt from what the host parsed. */
export function charsetOf(exchange: Exchange, contentType: ContentType): string | undefined {
  return exchange.body.rebuilt ? undefined : contentType.parameters.charset;
}
