import { whenReady } from "../../base/step.js";
import { contentOf, schemaUse } from "../../bodies/describe.js";
import type { Settings } from "../../exchange/exchange.js";
import type { Schema } from "../../schema/contract.js";
import { isOptional, testsForFileClass } from "../../schema/index.js";
import { validator } from "../validate.js";
import { type BodyDecoder, charsetOf, readNoBody } from "./decoder.js";
import { bodyParser } from "./strict.js";

/** Reads a bare schema from any of the API's formats. */
export function valueDecoder(schema: Schema, { formats, limits }: Settings, strict: boolean): BodyDecoder {
  if (formats.accepted.length === 0) throw new Error("input.body is a schema, but none of the formats can parse.");
  if (testsForFileClass(schema)) {
    throw new Error(
      "input.body holds z.instanceof(File) or z.instanceof(Blob), which declares no upload. Use z.file().",
    );
  }
  const validate = validator(bodyParser(schema, strict), "body", "body");
  const decoder: BodyDecoder = {
    mediaTypes: formats.accepted,
    readAbsent: isOptional(schema) ? (exchange) => validate(undefined, exchange) : undefined,
    accepts: (mediaType) => formats.parserFor(mediaType) !== undefined,
    read: (exchange, contentType) =>
      whenReady(exchange.body.bytes(), undefined, (bytes) => {
        if (bytes.length === 0) return readNoBody(decoder, exchange);
        const options = { charset: charsetOf(exchange, contentType), depth: limits.depth, bodyBytes: limits.bodyBytes };
        return validate(formats.parserFor(contentType.type)?.(bytes, options), exchange);
      }),
    describe: () => contentOf(formats.accepted, schemaUse(schema, "input")),
  };
  return decoder;
}
