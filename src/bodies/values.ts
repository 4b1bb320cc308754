import type { Bytes } from "../base/types.js";
import type { Reply } from "../http/reply.js";
import type { OutputOf, Schema } from "../schema/contract.js";
import type { FormPart } from "./form-part.js";
import type { EventsBody, FormBody, FormPartsBody, ItemsBody, RawBody } from "./kinds.js";

/** The `body` that a handler receives. */
export type ReceivedBody<Spec> = Spec extends Schema
  ? OutputOf<Spec>
  : Spec extends readonly (infer Member)[]
    ? ReceivedBody<Member>
    : Spec extends FormBody<infer S>
      ? OutputOf<S>
      : Spec extends FormPartsBody
        ? AsyncIterable<FormPart>
        : Spec extends ItemsBody
          ? AsyncIterable<OutputOf<Spec["item"]>>
          : Spec extends RawBody<infer Kind, infer Streamed>
            ? Streamed extends true
              ? AsyncIterable<RawPiece[Kind]>
              : Kind extends "binary"
                ? Bytes
                : string
            : never;

/** The body that a handler returns. */
export type ReturnedBody<Spec> = Spec extends Schema
  ? OutputOf<Spec>
  : Spec extends ItemsBody
    ? Sequence<OutputOf<Spec["item"]>>
    : Spec extends EventsBody<infer Events>
      ? Sequence<ServerEvent<Events>>
      : Spec extends RawBody<infer Kind>
        ? RawPiece[Kind] | AsyncIterable<RawPiece[Kind] | Uint8Array> | Blob | Reply
        : never;

interface RawPiece {
  binary: Uint8Array;
  text: string;
}

type Sequence<Item> = AsyncIterable<Item> | (Iterable<Item> & object);

/**
 * One of the events that `sse(events)` declares, as a handler yields it.
 *
 * @example
 * async function* feed(): AsyncGenerator<ServerEvent<typeof events>> {
 *   yield { event: "tick", data: new Date(), id: 1 };
 * }
 */
export type ServerEvent<Events extends Readonly<Record<string, Schema>>> = {
  [Name in keyof Events]: {
    readonly event: Name;
    readonly data: OutputOf<Events[Name]>;
    readonly id?: string | number;
    readonly retry?: number;
  };
}[keyof Events];
