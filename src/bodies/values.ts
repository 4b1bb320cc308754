import type { Bytes } from "../base/types.js";
import type { Reply } from "../http/reply.js";
import type { OutputOf, Schema } from "../schema/contract.js";
import type { FormPart } from "./form-part.js";
import type { FormPartsBody, RawBody } from "./kinds.js";

/**
 * The test that `z.output` makes. In a generic helper such as `<T extends z.ZodObject>(item: T) => …` the compiler
 * leaves a conditional type on `T` unresolved, and takes it for `z.output<T>` only if the test and both branches agree.
 * So each type that gives a handler's value begins as Zod's does, and puts its other cases in {@link UnlessZod}.
 */
// biome-ignore lint/suspicious/noExplicitAny: it must be what Zod writes, and no type of the user's comes from it
export type ZodLike = { _zod: { output: any } };

/** `Otherwise`, but `unknown` for a generic Zod schema, as in `z.output`. An index is resolved by the constraint. */
export type UnlessZod<Spec, Otherwise> = { zod: unknown; other: Otherwise }[Spec extends ZodLike ? "zod" : "other"];

/** The `body` that a handler receives. */
export type ReceivedBody<Spec> = Spec extends ZodLike ? Spec["_zod"]["output"] : UnlessZod<Spec, ReceivedKind<Spec>>;

type ReceivedKind<Spec> = Spec extends readonly (infer Member)[] ? ReceivedMember<Member> : ReceivedOther<Spec>;

type ReceivedMember<Spec> = Spec extends ZodLike ? Spec["_zod"]["output"] : UnlessZod<Spec, ReceivedOther<Spec>>;

type ReceivedOther<Spec> = Spec extends Schema
  ? OutputOf<Spec>
  : Spec extends { readonly kind: "form"; readonly schema: infer S }
    ? ValueOf<S>
    : Spec extends FormPartsBody
      ? AsyncIterable<FormPart>
      : Spec extends { readonly item: infer Item }
        ? AsyncIterable<ValueOf<Item>>
        : Spec extends RawBody<infer Kind, infer Streamed>
          ? Streamed extends true
            ? AsyncIterable<RawPiece[Kind]>
            : Kind extends "binary"
              ? Bytes
              : string
          : never;

/** The body that a handler returns. */
export type ReturnedBody<Spec> = Spec extends ZodLike ? Spec["_zod"]["output"] : UnlessZod<Spec, ReturnedKind<Spec>>;

type ReturnedKind<Spec> = Spec extends Schema
  ? OutputOf<Spec>
  : Spec extends { readonly item: infer Item }
    ? Sequence<ValueOf<Item>>
    : Spec extends { readonly events: infer Events }
      ? Sequence<EventOf<Events>>
      : Spec extends RawBody<infer Kind>
        ? RawPiece[Kind] | AsyncIterable<RawPiece[Kind] | Uint8Array> | Blob | Reply
        : never;

type ValueOf<S> = S extends ZodLike ? S["_zod"]["output"] : UnlessZod<S, S extends Schema ? OutputOf<S> : never>;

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
export type ServerEvent<Events extends Readonly<Record<string, Schema>>> = EventOf<Events>;

type EventOf<Events> = {
  [Name in keyof Events]: {
    readonly event: Name;
    readonly data: ValueOf<Events[Name]>;
    readonly id?: string | number;
    readonly retry?: number;
  };
}[keyof Events];
