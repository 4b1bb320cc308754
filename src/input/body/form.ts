import { contentOf, schemaUse } from "../../bodies/describe.js";
import type { Settings } from "../../exchange/exchange.js";
import { limitNumericKeys, TOO_SHORT_TO_MATTER } from "../../formats/numeric-keys.js";
import type { Schema } from "../../schema/contract.js";
import { describe, isOptional } from "../../schema/index.js";
import { compileForm, MULTIPART, readParts } from "../form/index.js";
import type { Revision } from "../text/revision.js";
import { validator } from "../validate.js";
import { type BodyDecoder, forHandler, readNoBody, required } from "./decoder.js";
import { bodyParser } from "./strict.js";

export function formDecoder(schema: Schema, { limits }: Settings, strict: boolean): BodyDecoder {
  const form = compileForm(describe(schema, "input"), limits, strict);
  // The form refuses unknown names, and the parser looks inside the fields that were sent as JSON.
  const validate = validator(bodyParser(schema, strict), "body", "body");
  const decoder: BodyDecoder = {
    mediaTypes: form.mediaTypes,
    readAbsent: isOptional(schema) ? (exchange) => validate(undefined, exchange) : undefined,
    accepts: (mediaType) => form.mediaTypes.includes(mediaType),
    async read(exchange, contentType) {
      const bytes = await exchange.body.bytes();
      // No bytes are how a browser sends a URL-encoded form in which nothing is ticked.
      const mayBeAbsent = contentType.type === MULTIPART || decoder.readAbsent !== undefined;
      if (bytes.length === 0 && mayBeAbsent) return readNoBody(decoder, exchange);
      const type = exchange.body.rebuilt ? { ...contentType, parameters: {} } : contentType;
      const read = (revision?: Revision) => form.read(bytes, type, (error) => exchange.addError(error), revision);
      const value = read();
      if (bytes.length >= TOO_SHORT_TO_MATTER) limitNumericKeys(value, limits.bodyBytes);
      return validate(value, exchange, read);
    },
    describe: () =>
      Object.fromEntries(
        form.mediaTypes.map((type) => [type, { schema: schemaUse(schema, "input"), encoding: form.encoding(type) }]),
      ),
  };
  return decoder;
}

export function formPartsDecoder({ limits }: Settings): BodyDecoder {
  const decoder: BodyDecoder = {
    mediaTypes: [MULTIPART],
    readAbsent: undefined,
    accepts: (mediaType) => mediaType === MULTIPART,
    read(exchange, contentType) {
      if (exchange.header("content-length") === "0") return readNoBody(decoder, exchange);
      exchange.input.body = forHandler(readParts(required(exchange.body.chunks()), contentType, limits));
    },
    describe: () =>
      contentOf([MULTIPART], { type: "object", additionalProperties: { type: "string", format: "binary" } }),
  };
  return decoder;
}
