import type { Draft } from "../../../openapi/description.js";
import type { RequestBodySpec } from "../../bodies/kinds.js";
import type { Exchange, Settings, Step } from "../../exchange/exchange.js";
import { parseContentType } from "../../http/content-type.js";
import { problem } from "../../http/problem.js";
import { holdsFile, isSchema } from "../../schema/index.js";
import { type BodyDecoder, readNoBody } from "./decoder.js";
import { formDecoder, formPartsDecoder } from "./form.js";
import { itemsDecoder } from "./items.js";
import { rawDecoder } from "./raw.js";
import { valueDecoder } from "./value.js";

export interface BodyInput {
  readonly read: Step;
  /** The Request Body Object. */
  describe(): Draft;
}

/** The Content-Type picks among the declared kinds, and the first that accepts it reads the body. `strict` is `strictBody`. */
export function compileBody(
  spec: RequestBodySpec | readonly RequestBodySpec[],
  settings: Settings,
  strict: boolean,
): BodyInput {
  const decoders = [spec].flat().map((kind) => decoderFor(kind, settings, strict));
  const [first] = decoders;
  if (first === undefined) throw new Error("input.body is an empty list. Declare a body, or leave it out.");
  const mediaTypes = decoders.flatMap((decoder) => decoder.mediaTypes);
  const repeated = mediaTypes.find((type, index) => mediaTypes.indexOf(type) !== index);
  if (repeated !== undefined) {
    throw new Error(`Two members of input.body read ${repeated}. Use one, with a union schema.`);
  }
  const optional = decoders.find((decoder) => decoder.readAbsent !== undefined);

  const readUndeclared = async (exchange: Exchange): Promise<void> => {
    if (await exchange.body.isEmpty()) return readNoBody(optional ?? first, exchange);
    const fault = exchange.header("content-type")
      ? "The Content-Type is not supported"
      : "The body has no Content-Type";
    const accept = mediaTypes.join(", ");
    throw problem(415, `${fault}. Send one of: ${accept}.`, { headers: { accept } });
  };

  return {
    read(exchange) {
      const contentType = parseContentType(exchange.header("content-type"));
      if (contentType !== undefined) {
        for (const decoder of decoders) {
          if (decoder.accepts(contentType.type)) return decoder.read(exchange, contentType);
        }
      }
      return readUndeclared(exchange);
    },
    describe: () => ({
      required: optional === undefined,
      content: Object.assign({}, ...decoders.map((decoder) => decoder.describe())),
    }),
  };
}

function decoderFor(spec: RequestBodySpec, settings: Settings, strict: boolean): BodyDecoder {
  if (isSchema(spec))
    return holdsFile(spec) ? formDecoder(spec, settings, strict) : valueDecoder(spec, settings, strict);
  switch (spec?.kind) {
    case "form":
      return formDecoder(spec.schema, settings, strict);
    case "formParts":
      return formPartsDecoder(settings);
    case "ndjson":
    case "jsonArray":
      return itemsDecoder(spec, settings, strict);
    case "binary":
    case "text":
      return rawDecoder(spec);
    default:
      throw new Error(
        "input.body must be a schema, or form(), formParts(), ndjson(), jsonArray(), binary() or text().",
      );
  }
}
