import type { Diagnostic } from "./context.js";
import type { Exchange } from "./exchange.js";
import { InvalidHeaderError } from "./headers.js";
import { contain } from "./step.js";

export function reportError(error: unknown, exchange: Exchange): void {
  if (error instanceof InvalidHeaderError) {
    reportDiagnostic({ code: "header-injection-blocked", message: error.message }, exchange);
  }
  callOnError(error, exchange);
}

/** A failure of `onDiagnostic` is never a diagnostic itself, or the two callbacks could call each other for ever. */
export function reportDiagnostic(diagnostic: Diagnostic, exchange: Exchange): void {
  contain(
    () => exchange.settings.onDiagnostic?.(diagnostic, exchange),
    (error) => callOnError(error, exchange),
  );
}

/** If `onError` fails too, there is no one left to tell but the console. */
function callOnError(error: unknown, exchange: Exchange): void {
  contain(
    () => exchange.settings.onError(error, exchange),
    (failure) => console.error("zornica: onError failed with", failure, "while reporting", error),
  );
}
