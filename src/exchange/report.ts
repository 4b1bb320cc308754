import { contain } from "../base/step.js";
import { InvalidHeaderError } from "../http/headers.js";
import type { Context, Diagnostic } from "./context.js";

/** The user's `onError` and `onDiagnostic` callbacks. */
export interface Observers {
  readonly onError: (error: unknown, ctx: Context) => unknown;
  readonly onDiagnostic: ((diagnostic: Diagnostic, ctx: Context) => unknown) | undefined;
}

export function reportError(error: unknown, ctx: Context, observers: Observers): void {
  if (error instanceof InvalidHeaderError) {
    reportDiagnostic({ code: "header-injection-blocked", message: error.message }, ctx, observers);
  }
  callOnError(error, ctx, observers);
}

/** A failure of `onDiagnostic` is never a diagnostic itself, or the two callbacks could call each other for ever. */
export function reportDiagnostic(diagnostic: Diagnostic, ctx: Context, observers: Observers): void {
  contain(
    () => observers.onDiagnostic?.(diagnostic, ctx),
    (error) => callOnError(error, ctx, observers),
  );
}

/** If `onError` itself fails, that goes to the console. */
function callOnError(error: unknown, ctx: Context, observers: Observers): void {
  contain(
    () => observers.onError(error, ctx),
    (failure) => console.error("zornica: onError failed with", failure, "while reporting", error),
  );
}
