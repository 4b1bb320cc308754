/**
 * Any schema that Zornica can use: Zod 4, or another Standard Schema that offers JSON Schema.
 *
 * @example
 * const created = <Body extends Schema>(body: Body) => ({ status: 201, body }) as const;
 */
export interface Schema<Input = unknown, Output = unknown> {
  readonly "~standard": {
    readonly vendor: string;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** What a schema accepts. */
export type InputOf<S extends Schema> = NonNullable<S["~standard"]["types"]>["input"];

/** What a schema yields: the value that a handler receives, and the one that it returns. */
export type OutputOf<S extends Schema> = NonNullable<S["~standard"]["types"]>["output"];

/** One fault in a value. The message never repeats the value. */
export interface Issue {
  readonly code: string;
  readonly message: string;
  readonly path: readonly PropertyKey[];
}

/** The verdict on a value that a schema refused. */
export class Refusal {
  constructor(
    /** At least one. Past the number asked for, the list may stop short of naming every fault. */
    readonly issues: readonly Issue[],
  ) {}
}

/**
 * Turns plain data from the wire into the value that a handler receives, or into a {@link Refusal}. It returns a
 * promise only where the schema is asynchronous. Where there are more than `maxIssues` faults it lists at least
 * `maxIssues + 1`, and its work does not grow with the rest.
 */
export type Parse = (value: unknown, maxIssues: number) => unknown;

/** Turns a handler's value into plain data for the wire, or into a {@link Refusal}; a promise only where it must. */
export type Encode = (value: unknown) => unknown;
