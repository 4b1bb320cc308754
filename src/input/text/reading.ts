import type { FieldError } from "../../http/problem.js";
import type { Choice } from "./revision.js";
import type { TextNode } from "./tree.js";

/** A node read as one variant. Its faults are reported only if that variant is the one chosen. */
export interface Reading {
  /** `undefined` stands for absent. */
  readonly value: unknown;
  /** How badly the variant suits what was sent; 0 where it fits. */
  readonly misfit: number;
  readonly faults: readonly FieldError[];
  /** Under a revision: set if there is another reading to try, should this one be refused. */
  readonly choice?: Choice;
}

export interface ReadOptions {
  readonly depth: number;
  /** Refuse members that the schema does not name. */
  readonly strict: boolean;
  /** In a form, an object may arrive as JSON text, and a checkbox with its hidden twin. */
  readonly isForm: boolean;
}

/** A wrong literal or structure outweighs wrong members, so the member of a union that was meant gets the errors. */
export const WRONG_VARIANT = 1000;

const NO_FAULTS: readonly FieldError[] = [];

export function reading(value: unknown, misfit = 0): Reading {
  return { value, misfit, faults: NO_FAULTS };
}

export const ABSENT = reading(undefined, 1);

export function fault(node: TextNode, code: string, message: string): FieldError {
  return { code, message, location: node.location };
}
