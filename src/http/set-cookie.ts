import { stringifySetCookie } from "cookie";
import type { CookieOptions } from "../exchange/context.js";
import { InvalidHeaderError } from "./headers.js";

/** The value of a Set-Cookie header, with the safe attributes unless `options` says otherwise. */
export function cookieLine(name: string, value: string, https: boolean, options: CookieOptions = {}): string {
  const { httpOnly = true, sameSite = "lax", path = "/" } = options;
  // Browsers drop these cookies unless they are Secure.
  const mustBeSecure = sameSite === "none" || options.partitioned === true || /^__(?:Host|Secure)-/i.test(name);
  const { secure = https || mustBeSecure } = options;
  try {
    return stringifySetCookie(name, value, { ...options, httpOnly, sameSite, path, secure });
  } catch (error) {
    // The library's message ends with the text that it refused.
    throw new InvalidHeaderError(`A cookie cannot be set: ${(error as Error).message.split(":")[0]}.`);
  }
}
