import { warnOfUnknownKeys } from "../base/options.js";
import type { Schema } from "../schema/contract.js";

/** What {@link form} returns. */
export interface FormBody<S extends Schema = Schema> {
  readonly kind: "form";
  readonly schema: S;
}

/** What {@link formParts} returns. */
export interface FormPartsBody {
  readonly kind: "formParts";
}

/** What {@link ndjson} and {@link jsonArray} return. */
export interface ItemsBody<Kind extends "ndjson" | "jsonArray" = "ndjson" | "jsonArray", S extends Schema = Schema> {
  readonly kind: Kind;
  readonly item: S;
  readonly maxItems: number;
}

/** What {@link sse} returns. */
export interface EventsBody<Events extends Readonly<Record<string, Schema>> = Readonly<Record<string, Schema>>> {
  readonly kind: "sse";
  readonly events: Events;
  readonly heartbeatMs: number;
}

/** What {@link binary} and {@link text} return. */
export interface RawBody<Kind extends "binary" | "text" = "binary" | "text", Streamed extends boolean = boolean> {
  readonly kind: Kind;
  readonly mediaTypes: readonly string[];
  readonly stream: Streamed;
}

/** What `input.body` may be. A bare schema is read from every format. */
export type RequestBodySpec = Schema | FormBody | FormPartsBody | ItemsBody | RawBody;

/** What the body of an `output` may be. A bare schema is sent in the negotiated format. */
export type ResponseBodySpec = Schema | ItemsBody | EventsBody | RawBody;

export const ITEMS_MEDIA_TYPES = {
  ndjson: ["application/x-ndjson", "application/ndjson", "application/jsonl"],
  jsonArray: ["application/json"],
} as const;

/**
 * A URL-encoded or multipart form, decoded like a query.
 *
 * @example
 * api.post("/login", { input: { body: form(z.object({ user: z.string(), age: z.int().optional() })) } }, handler);
 */
export function form<S extends Schema>(schema: S): FormBody<S> {
  return { kind: "form", schema };
}

/**
 * A multipart form as a stream of parts, for uploads too large to hold. Raise `limits.bodyBytes` to suit.
 *
 * @example
 * api.post("/videos", { input: { body: formParts() }, limits: { bodyBytes: 2 ** 32 } }, async ({ body }) => {
 *   for await (const part of body) await storage.save(randomUUID(), part);
 * });
 */
export function formParts(): FormPartsBody {
  return { kind: "formParts" };
}

interface ItemsOptions {
  /** The most items that a request may hold; past it, 413. Default: only `limits.bodyBytes` bounds them. */
  readonly maxItems?: number;
}

/**
 * One JSON value per line, as an async iterable, in or out. Each item is checked as it passes.
 *
 * @example
 * api.get("/users/export", { output: ndjson(User) }, async function* () {
 *   yield* users.all();
 * });
 */
export function ndjson<S extends Schema>(item: S, options: ItemsOptions = {}): ItemsBody<"ndjson", S> {
  warnOfUnknownKeys("ndjson", options, ["maxItems"]);
  const { maxItems = Infinity } = options;
  return { kind: "ndjson", item, maxItems: positive("maxItems", maxItems) };
}

/**
 * A JSON array that is never held whole: an async iterable of its items, in or out.
 *
 * @example
 * api.post("/users/import", { input: { body: jsonArray(User, { maxItems: 10_000 }) } }, async ({ body }) => {
 *   for await (const user of body) await users.save(user);
 * });
 */
export function jsonArray<S extends Schema>(item: S, options: ItemsOptions = {}): ItemsBody<"jsonArray", S> {
  warnOfUnknownKeys("jsonArray", options, ["maxItems"]);
  const { maxItems = Infinity } = options;
  return { kind: "jsonArray", item, maxItems: positive("maxItems", maxItems) };
}

/**
 * Server-sent events, by name. `heartbeatMs` is the longest silence before a comment is sent; default 15,000.
 *
 * @example
 * api.get("/clock", { output: sse({ tick: z.date() }) }, async function* (_, ctx) {
 *   for await (const _ of setInterval(1000, null, { signal: ctx.signal })) yield { event: "tick", data: new Date() };
 * });
 */
export function sse<Events extends Readonly<Record<string, Schema>>>(
  events: Events,
  options: { readonly heartbeatMs?: number } = {},
): EventsBody<Events> {
  warnOfUnknownKeys("sse", options, ["heartbeatMs"]);
  const { heartbeatMs = 15_000 } = options;
  const names = Object.keys(events);
  if (names.length === 0 || "~standard" in events) {
    throw new Error("sse() takes a schema for each event name: sse({ message: schema }).");
  }
  const unusable = names.find((name) => !/^[^\r\n\0]+$/.test(name));
  if (unusable !== undefined) {
    throw new Error(`An event's name is one line of text, unlike ${JSON.stringify(unusable)}.`);
  }
  return { kind: "sse", events, heartbeatMs: positive("heartbeatMs", heartbeatMs) };
}

interface RawOptions<Streamed> {
  /** Hand a request body to the handler as an async iterable. A handler may always return one. */
  readonly stream?: Streamed;
}

/**
 * Bytes of one or more media types; ranges such as `image/*` work too.
 *
 * @example
 * api.put("/avatar", { input: { body: binary(["image/png", "image/jpeg"]) } }, ({ body }) => avatars.save(body));
 */
export function binary<const Streamed extends boolean = false>(
  mediaType: string | readonly string[] = "application/octet-stream",
  options: RawOptions<Streamed> = {},
): RawBody<"binary", NoInfer<Streamed>> {
  warnOfUnknownKeys("binary", options, ["stream"]);
  return { kind: "binary", mediaTypes: mediaTypeList(mediaType), stream: (options.stream ?? false) as Streamed };
}

/**
 * Text, decoded by its charset on the way in and sent as UTF-8.
 *
 * @example
 * api.get("/report.csv", { output: text("text/csv") }, () => "id,name\n1,Ada\n");
 */
export function text<const Streamed extends boolean = false>(
  mediaType: string | readonly string[] = "text/plain",
  options: RawOptions<Streamed> = {},
): RawBody<"text", NoInfer<Streamed>> {
  warnOfUnknownKeys("text", options, ["stream"]);
  return { kind: "text", mediaTypes: mediaTypeList(mediaType), stream: (options.stream ?? false) as Streamed };
}

function mediaTypeList(given: string | readonly string[]): string[] {
  const types = [given].flat().map((type) => type.toLowerCase());
  if (types.length === 0 || types.some((type) => !/^(?:\*\/\*|[\w.+-]+\/(?:\*|[\w.+-]+))$/.test(type))) {
    throw new Error(`${JSON.stringify(given)} is no media type. Write one like "text/csv", with no parameters.`);
  }
  return types;
}

function positive(name: string, value: number): number {
  if (!(value > 0)) throw new Error(`${name} must be above 0, or Infinity; it is ${value}.`);
  return value;
}
