import { type Content, SchemaUse } from "../../openapi/description.js";
import { type Awaitable, whenReady } from "../base/step.js";
import { contentOf, eventsContent, itemsContent } from "../bodies/describe.js";
import { type EventsBody, ITEMS_MEDIA_TYPES, type ItemsBody } from "../bodies/kinds.js";
import type { Exchange, Settings } from "../exchange/exchange.js";
import { jsonFormat } from "../formats/json.js";
import { parseContentType } from "../http/content-type.js";
import { Reply } from "../http/reply.js";
import type { Schema } from "../schema/contract.js";
import { describeEnveloped } from "../schema/describe-enveloped.js";
import { checkedEncoder } from "./encode.js";
import { type EventFields, eventFrame } from "./event-frame.js";
import { type Framing, ResponseStream } from "./response-stream.js";
import { negotiatedHeaders, serialize } from "./serialize.js";
import type { Transformer } from "./transformer.js";

/** Turns what a handler returned as its body into a reply. */
export interface BodyWriter {
  /** Undefined where the format is negotiated. */
  readonly mediaTypes: readonly string[] | undefined;
  /** `contentType` is the one that the handler has asked for, if any. */
  write(body: unknown, status: number, exchange: Exchange, contentType?: string): Awaitable<Reply>;
  describe(): Content;
}

const SUBJECT = "The handler's result";
/** Items and events are one line each, so the API's own JSON options do not apply to them. */
const PLAIN_JSON = /* @__PURE__ */ jsonFormat();

/** Encode by the schema, then transform, then serialize in the negotiated format. */
export function valueWriter(schema: Schema, transformers: readonly Transformer[], { formats }: Settings): BodyWriter {
  const encode = checkedEncoder(schema, SUBJECT);
  const transform = (encoded: unknown, exchange: Exchange): unknown =>
    transformers.reduce((body, transformer) => whenReady(body, exchange, transformer), encoded);
  const envelopes = transformers.flatMap((transformer) => transformer.schema ?? []);
  const mediaTypes = formats.offered.map(({ mediaType }) => mediaType);

  return {
    mediaTypes: undefined,
    write(body, status, exchange, contentType) {
      const data = transformers.length === 0 ? encode(body) : transform(encode(body), exchange);
      return data instanceof Promise || transformers.length > 0
        ? whenReady(data, undefined, (ready) => valueReply(ready, status, exchange, contentType))
        : valueReply(data, status, exchange, contentType);
    },
    describe: () => contentOf(mediaTypes, new SchemaUse(describeEnveloped(schema, envelopes))),
  };
}

function valueReply(data: unknown, status: number, exchange: Exchange, contentType: string | undefined): Reply {
  if (data === undefined) throw new TypeError(`${SUBJECT} is undefined, which no format can send. Use null, or a 204.`);
  const { formats } = exchange.settings;
  // A type that the handler names picks the format, or CBOR could go out under the name of JSON.
  const named = contentType === undefined ? undefined : formats.negotiate(parseContentType(contentType)?.type);
  const { mediaType, format } = named ?? exchange.representation ?? formats.default;
  return new Reply(status, serialize(format, data), negotiatedHeaders(mediaType, formats.offered));
}

export function itemsWriter(spec: ItemsBody): BodyWriter {
  const encode = checkedEncoder(spec.item, "An item of the handler's stream");
  const [mediaType] = ITEMS_MEDIA_TYPES[spec.kind];
  const framing: Framing =
    spec.kind === "ndjson"
      ? { frame: (item) => whenReady(encode(item), undefined, (data) => `${toJson(data)}\n`) }
      : {
          frame: (item, index) =>
            whenReady(encode(item), undefined, (data) => (index === 0 ? "[" : ",") + toJson(data)),
          trailer: (count) => (count === 0 ? "[]" : "]"),
        };
  // Lines may be a live feed, whose headers must not wait. An array is of no use before its first item anyway.
  const patience = spec.kind === "ndjson" ? 0 : Infinity;
  return {
    mediaTypes: [mediaType],
    write: async (body, status, exchange) =>
      new Reply(status, await new ResponseStream(body, framing, exchange).open(patience), {
        "content-type": mediaType,
      }),
    describe: () => itemsContent(spec, "output"),
  };
}

// The last two keep caches and nginx from holding events back.
const EVENT_HEADERS = { "content-type": "text/event-stream", "cache-control": "no-cache", "x-accel-buffering": "no" };

export function eventsWriter(spec: EventsBody): BodyWriter {
  const encoders = new Map(
    Object.entries(spec.events).map(([name, schema]) => [name, checkedEncoder(schema, `The event "${name}"`)]),
  );
  const framing: Framing = {
    frame(item) {
      const { event = "", data, id, retry } = (item ?? {}) as EventFields;
      const encode = encoders.get(event);
      if (encode === undefined) {
        throw new TypeError(`The handler must yield { event, data }, with an event among: ${[...encoders.keys()]}.`);
      }
      return whenReady(encode(data), undefined, (ready) => eventFrame({ event, data: toJson(ready), id, retry }));
    },
    heartbeat: { ms: spec.heartbeatMs, chunk: ":\n\n" },
  };
  return {
    mediaTypes: [EVENT_HEADERS["content-type"]],
    write: async (body, status, exchange) =>
      new Reply(status, await new ResponseStream(body, framing, exchange).open(0), EVENT_HEADERS),
    describe: () => eventsContent(spec),
  };
}

function toJson(data: unknown): string {
  if (data === undefined) throw new TypeError("An item or event is undefined, which JSON cannot hold. Use null.");
  return PLAIN_JSON.serialize(data) as string;
}
