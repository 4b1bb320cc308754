import { type SerializeOptions, stringifySetCookie } from "cookie";
import { warningOnce } from "../base/options.js";
import { InvalidHeaderError } from "./headers.js";

/**
 * The attributes of a cookie. By default it is `HttpOnly`, `SameSite=Lax` and `Path=/`, and `Secure` over HTTPS.
 *
 * @example
 * ctx.setCookie("sid", "", { maxAge: 0 }); // removes it
 */
export type CookieOptions = Omit<SerializeOptions, "encode">;

const checkCookieOptions = /* @__PURE__ */ warningOnce("setCookie", [
  ...["maxAge", "expires", "domain", "path", "httpOnly", "secure", "partitioned", "priority", "sameSite", "encode"],
]);

/** The value of a Set-Cookie header, with the safe attributes unless `options` says otherwise. */
export function cookieLine(name: string, value: string, https: boolean, options: CookieOptions = {}): string {
  checkCookieOptions(options);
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
