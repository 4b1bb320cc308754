import type { Content } from "../../../openapi/description.js";
import type { Exchange } from "../../exchange/exchange.js";
import type { Awaitable } from "../../exchange/step.js";
import type { ContentType } from "../../formats/content-type.js";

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
  exchange.addError({ code: "required", message: "A body is required", location: "body" });
}

/** The declared charset describes the bytes that were sent, not those rebuilt from what the host parsed. */
export function charsetOf(exchange: Exchange, contentType: ContentType): string | undefined {
  return exchange.body.rebuilt ? undefined : contentType.parameters.charset;
}
