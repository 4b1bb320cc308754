import { type ZodCodec, type ZodNumber, type ZodString, z } from "zod";
import { assertZodIsSupported } from "./zod/internals.js";

const MILLISECONDS = { w: 604_800_000, d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 } as const;

const part = (unit: string) => `(?:([0-9]{1,16}(?:\\.[0-9]{1,9})?)${unit})?`;
const SHORT = `(?=[0-9])${["w", "d", "h", "m", "s", "ms"].map(part).join("")}`;
// Years and months have no fixed length, so they are left out.
const ISO_8601 = `P(?=[0-9T])${part("W")}${part("D")}(?:T(?=[0-9])${part("H")}${part("M")}${part("S")})?`;
const DURATION = new RegExp(`^(?:${SHORT}|${ISO_8601})$`);

/**
 * A length of time: text on the wire, whole milliseconds in the handler. It reads `1h30m`, with the units `w`, `d`,
 * `h`, `m`, `s` and `ms`, and ISO 8601 without years and months, such as `PT1H30M`. It writes the first form.
 *
 * @example
 * const Job = z.object({ timeout: duration().default(30_000) });
 * Job.parse({ timeout: "1m30s" }); // { timeout: 90000 }
 */
export function duration(): ZodCodec<ZodString, ZodNumber> {
  assertZodIsSupported();
  const text = z.string().regex(DURATION, "Expected a duration such as 1h30m, 250ms or PT1H30M");
  const milliseconds = z.number().int("Expected a duration in whole milliseconds, below 2^53").nonnegative();
  return z.codec(text.meta({ examples: ["1h30m"] }), milliseconds, { decode: read, encode: write });
}

function read(text: string): number {
  // Both forms capture their amounts in the order of the units.
  const sizes = Object.values(MILLISECONDS);
  const amounts = DURATION.exec(text)?.slice(1) ?? [];
  return Math.round(
    amounts.reduce((sum, amount, at) => sum + Number(amount ?? 0) * (sizes[at % sizes.length] ?? 0), 0),
  );
}

function write(milliseconds: number): string {
  let text = "";
  let rest = milliseconds;
  for (const [unit, size] of Object.entries(MILLISECONDS)) {
    if (unit === "w" || rest < size) continue;
    text += `${(rest - (rest % size)) / size}${unit}`;
    rest %= size;
  }
  return text || "0s";
}
