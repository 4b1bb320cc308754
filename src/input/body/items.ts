import { itemsContent } from "../../bodies/describe.js";
import { ITEMS_MEDIA_TYPES, type ItemsBody } from "../../bodies/kinds.js";
import type { Settings } from "../../exchange/exchange.js";
import { parseJson } from "../../formats/json.js";
import { numericKeyLimiter } from "../../formats/numeric-keys.js";
import { decodeTextStream } from "../../formats/text.js";
import { Problem, problem } from "../../http/problem.js";
import { Refusal } from "../../schema/contract.js";
import { invalidInput, toFieldError } from "../../schema/validation.js";
import { splitJsonArray } from "../items/json-array.js";
import { splitNdjson } from "../items/ndjson.js";
import { type BodyDecoder, charsetOf, forHandler, readNoBody, required } from "./decoder.js";
import { bodyParser } from "./strict.js";

const ONE_PER_LINE = "NDJSON has one whole value on each line, and its lines end in LF or CRLF.";

/** Reads items as the handler asks for them. A bad one throws its problem from the handler's `for await`. */
export function itemsDecoder(spec: ItemsBody, { limits }: Settings, strict: boolean): BodyDecoder {
  const mediaTypes: readonly string[] = ITEMS_MEDIA_TYPES[spec.kind];
  const split = spec.kind === "ndjson" ? splitNdjson : splitJsonArray;
  const parse = bodyParser(spec.item, strict);

  function parseItem(json: string, index: number): unknown {
    try {
      return parseJson(json, limits.depth);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      // A first line that cannot be read is most often a file of another kind, such as an indented array.
      const hint = spec.kind === "ndjson" && index === 0 ? ` ${ONE_PER_LINE}` : "";
      throw problem(error.status, `In the item at body[${index}]: ${error.detail}${hint}`);
    }
  }

  async function* readItems(text: AsyncIterable<string>): AsyncGenerator<unknown> {
    let index = 0;
    const limitNumericKeys = numericKeyLimiter(limits.bodyBytes);
    for await (const batch of split(text, limits.itemBytes)) {
      for (const json of batch) {
        if (index >= spec.maxItems) throw problem(413, `The body has more than ${spec.maxItems} items.`);
        const value = parseItem(json, index);
        limitNumericKeys(value);
        const parsed = parse(value, limits.errors);
        const item = parsed instanceof Promise ? await parsed : parsed;
        if (item instanceof Refusal) {
          const errors = item.issues.map((issue) => toFieldError(`body[${index}]`, issue));
          throw invalidInput(errors, limits.errors);
        }
        yield item;
        index++;
      }
    }
  }

  const decoder: BodyDecoder = {
    mediaTypes,
    readAbsent: undefined,
    accepts: (type) => mediaTypes.includes(type) || (spec.kind === "jsonArray" && type.endsWith("+json")),
    read(exchange, contentType) {
      // No lines are a sequence of no items, but no bytes are not an array.
      const mayBeEmpty = spec.kind === "ndjson";
      if (!mayBeEmpty && exchange.header("content-length") === "0") return readNoBody(decoder, exchange);
      const chunks = mayBeEmpty ? exchange.body.chunks() : required(exchange.body.chunks());
      exchange.input.body = forHandler(readItems(decodeTextStream(chunks, charsetOf(exchange, contentType))));
    },
    describe: () => itemsContent(spec, "input"),
  };
  return decoder;
}
