import type { InputOf, OutputOf, Schema } from "../../schema/contract.js";
import type { Enveloped } from "../../schema/enveloped.js";

type Primitive = string | number | boolean | null;

/** What arrives for a schema. `Inner` stands in for the marker where the schema is an envelope. */
export type Received<S, Inner = never> = S extends Schema ? Arrived<InputOf<S>, OutputOf<S>, Inner> : never;

/**
 * Values come from the schema's input side, which is a codec's wire side. Whether they are present comes from its
 * output side, where a default has been applied. A coercing schema has no input type, so its output stands in.
 */
type Arrived<In, Out, Inner> = unknown extends In
  ? unknown extends Out
    ? unknown
    : Arrived<Out, Out, Inner>
  : In extends Primitive
    ? In
    : In extends undefined
      ? Out & undefined
      : In extends Date | bigint
        ? string
        : In extends readonly unknown[]
          ? ArrivedList<In, Out, Inner>
          : In extends Enveloped
            ? Inner
            : In extends ReadonlyMap<infer Key, infer Value>
              ? Entries<Key, Arrived<Value, Out extends ReadonlyMap<unknown, infer V> ? V : Value, Inner>>
              : In extends ReadonlySet<infer Item>
                ? Arrived<Item, ItemOf<Out, Item>, Inner>[]
                : ArrivedObject<In, Or<SameKeys<In, Out>, In>, Inner>;

/** A plain list is written as `T[]`, which is lazy, so that recursive schemas end. */
type ArrivedList<In extends readonly unknown[], Out, Inner> = In[number][] extends In
  ? Arrived<In[number], ItemOf<Out, In[number]>, Inner>[]
  : { -readonly [Key in keyof In]: Arrived<In[Key], In[Key], Inner> };

type ArrivedObject<In, Out, Inner> = Out extends unknown
  ? { -readonly [Key in keyof Out]: Arrived<In[Key & keyof In], Out[Key], Inner> }
  : never;

/** The members of `Out` that can be what `In` becomes. There are none where a codec changes the shape. */
type SameKeys<In, Out> = Out extends object
  ? [keyof In, keyof Out] extends [keyof Out, keyof In]
    ? Out
    : never
  : never;

type ItemOf<Out, Fallback> = Or<Out extends object & Iterable<infer Item> ? Item : never, Fallback>;

type Or<T, Fallback> = [T] extends [never] ? Fallback : T;

type Entries<Key, Value> = string extends Key ? Record<string, Value> : { [Name in Key & PropertyKey]?: Value };

/** What a caller may pass for a schema's input: the wire's own form, or a value that the client writes in that form. */
export type Sent<T> = T extends Primitive | undefined
  ? T
  : T extends Date | bigint
    ? T | string
    : T extends readonly unknown[]
      ? T[number][] extends T
        ? readonly Sent<T[number]>[]
        : { readonly [Key in keyof T]: Sent<T[Key]> }
      : T extends FileLike
        ? Blob
        : T extends ReadonlyMap<infer Key, infer Value>
          ? Entries<Key, Sent<Value>>
          : T extends ReadonlySet<infer Item>
            ? readonly Sent<Item>[]
            : T extends object
              ? { readonly [Key in keyof T]: Sent<T[Key]> }
              : T;

/** The same for parameters and forms. As text, `null` is "null", which a plain string would take for itself. */
export type SentAsText<T> = T extends unknown
  ? { readonly [Key in keyof T]: Sent<string extends T[Key] ? Exclude<T[Key], null> : T[Key]> }
  : never;

interface FileLike {
  readonly size: number;
  arrayBuffer(): unknown;
}

/**
 * Includes `true` where a file is within five levels of `T`. The bound ends recursive types. Members are asked one by
 * one, because in a union of them `unknown` or `any` would swallow the rest.
 */
export type HoldsFile<T, Depth extends unknown[] = []> = unknown extends T
  ? never
  : T extends Primitive | Date | undefined
    ? never
    : T extends FileLike
      ? true
      : Depth["length"] extends 5
        ? never
        : T extends readonly unknown[]
          ? HoldsFile<T[number], [...Depth, 0]>
          : { [Key in keyof T]-?: HoldsFile<T[Key], [...Depth, 0]> }[keyof T];
