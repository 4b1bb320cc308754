import type { OAuthFlowsObject, SecuritySchemeObject } from "openapi3-ts/oas31";
import { warnOfUnknownKeys } from "../base/options.js";
import type { Awaitable } from "../base/step.js";
import type { Context } from "../exchange/context.js";
import type { Exchange } from "../exchange/exchange.js";
import { readCookie, readQueryValue } from "../input/parameters/index.js";

/** Gives the principal that credentials belong to. Anything falsy, an error or a throw lets no one in. */
type Verify<Credentials, Principal> = (
  credentials: Credentials,
  ctx: Context,
) => Awaitable<Principal | undefined | null | false>;

/** What a scheme answers for a request that does not use it, as opposed to one that uses it and fails. */
export const NOT_PRESENTED: unique symbol = Symbol("no credentials");

/** One way to authenticate, with its check and its OpenAPI description. Functions such as `bearerAuth` make one. */
export interface SecurityScheme<Principal = unknown> {
  readonly description: SecuritySchemeObject;
  /** For `WWW-Authenticate`. */
  readonly challenge: string;
  authenticate(ctx: Context): Awaitable<Principal | undefined | null | false> | typeof NOT_PRESENTED;
}

interface SchemeOptions<Credentials, Principal> {
  readonly verify: Verify<Credentials, Principal>;
  readonly description?: string;
}

/**
 * `Authorization: Bearer <token>`.
 *
 * @example
 * bearerAuth({ bearerFormat: "JWT", verify: (token) => sessions.find(token) });
 */
export function bearerAuth<Principal>({
  verify,
  ...fields
}: SchemeOptions<string, Principal> & { readonly bearerFormat?: string }): SecurityScheme<Principal> {
  return scheme(
    { type: "http", scheme: "bearer", ...documented("bearerAuth", fields, "bearerFormat") },
    "Bearer",
    bearerToken,
    verify,
  );
}

/**
 * An OAuth 2 access token, sent as a bearer token. `verify` gives a principal with its `scopes`.
 *
 * @example
 * oauth2Auth({ flows: { clientCredentials: { tokenUrl, scopes: { "orders:read": "Read orders" } } }, verify });
 */
export function oauth2Auth<Principal>({
  verify,
  ...fields
}: SchemeOptions<string, Principal> & { readonly flows: OAuthFlowsObject }): SecurityScheme<Principal> {
  if (Object.keys(fields.flows ?? {}).length === 0) throw new Error("oauth2Auth needs at least one of `flows`.");
  return scheme({ type: "oauth2", ...documented("oauth2Auth", fields, "flows") }, "Bearer", bearerToken, verify);
}

/**
 * An OpenID Connect access token, sent as a bearer token. The URL is for the document; `verify` does the checking.
 *
 * @example
 * openIdConnectAuth({ openIdConnectUrl: "https://id.example.com/.well-known/openid-configuration", verify });
 */
export function openIdConnectAuth<Principal>({
  verify,
  ...fields
}: SchemeOptions<string, Principal> & { readonly openIdConnectUrl: string }): SecurityScheme<Principal> {
  if (!fields.openIdConnectUrl) throw new Error("openIdConnectAuth needs an `openIdConnectUrl`.");
  return scheme(
    { type: "openIdConnect", ...documented("openIdConnectAuth", fields, "openIdConnectUrl") },
    "Bearer",
    bearerToken,
    verify,
  );
}

/**
 * `Authorization: Basic …`, in UTF-8.
 *
 * @example
 * basicAuth({ realm: "Admin", verify: ({ username, password }) => users.logIn(username, password) });
 */
export function basicAuth<Principal>({
  verify,
  realm = "API",
  ...fields
}: SchemeOptions<BasicCredentials, Principal> & { readonly realm?: string }): SecurityScheme<Principal> {
  if (!/^[ -~]*$/.test(realm)) throw new Error("The realm of basicAuth must be printable ASCII.");
  const challenge = `Basic realm=${JSON.stringify(realm)}, charset="UTF-8"`;
  return scheme(
    { type: "http", scheme: "basic", ...documented("basicAuth", fields, "realm") },
    challenge,
    basicCredentials,
    verify,
  );
}

/**
 * A key in a header, the query or a cookie.
 *
 * @example
 * apiKeyAuth({ in: "header", name: "X-API-Key", verify: (key) => keys.ownerOf(key) });
 */
export function apiKeyAuth<Principal>({
  verify,
  ...fields
}: SchemeOptions<string, Principal> & {
  readonly in: "header" | "query" | "cookie";
  readonly name: string;
}): SecurityScheme<Principal> {
  const { name } = fields;
  const read = {
    header: (ctx: Context) => ctx.header(name),
    query: (ctx: Context) => readQueryValue((ctx as Exchange).queryString, name),
    cookie: (ctx: Context) => readCookie(ctx.header("cookie"), name),
  }[fields.in];
  if (read === undefined || !/^[!#-[\]-~]+$/.test(name ?? "")) {
    throw new Error('apiKeyAuth needs `in` ("header", "query" or "cookie") and a `name` in plain ASCII.');
  }
  // A blank key, such as a cookie cleared at log-out, is no key.
  const key = (ctx: Context): string | undefined => read(ctx) || undefined;
  return scheme(
    { type: "apiKey", ...documented("apiKeyAuth", fields, "in", "name") },
    `ApiKey in="${fields.in}", name="${name}"`,
    key,
    verify,
  );
}

const OPENAPI_FIELD = /^(?:x-.*|type|description|name|in|scheme|bearerFormat|flows|openIdConnectUrl)$/;

/** The options that go into the document. A stray one, which may be a `secret`, gets a warning and is left out. */
function documented(owner: string, fields: object, ...own: string[]): object {
  const extensions = Object.keys(fields).filter((key) => key.startsWith("x-"));
  warnOfUnknownKeys(owner, fields, ["verify", "description", ...own, ...extensions]);
  return Object.fromEntries(Object.entries(fields).filter(([key]) => OPENAPI_FIELD.test(key)));
}

/** `read` gives undefined where the scheme is not used, and null where its credentials are malformed. */
function scheme<Credentials, Principal>(
  description: SecuritySchemeObject,
  challenge: string,
  read: (ctx: Context) => Credentials | undefined | null,
  verify: Verify<Credentials, Principal>,
): SecurityScheme<Principal> {
  if (typeof verify !== "function") throw new Error("A security scheme needs a `verify` function.");
  return {
    description,
    challenge,
    authenticate(ctx) {
      const credentials = read(ctx);
      if (credentials === undefined) return NOT_PRESENTED;
      return credentials === null ? undefined : verify(credentials, ctx);
    },
  };
}

function authorization(ctx: Context, pattern: RegExp): string | undefined | null {
  const match = pattern.exec(ctx.header("authorization") ?? "");
  return match === null ? undefined : (match[1] ?? null);
}

function bearerToken(ctx: Context): string | undefined | null {
  return authorization(ctx, /^bearer(?: +(\S+)$| |$)/i);
}

interface BasicCredentials {
  readonly username: string;
  readonly password: string;
}

function basicCredentials(ctx: Context): BasicCredentials | undefined | null {
  const encoded = authorization(ctx, /^basic(?: +(\S+)$| |$)/i);
  if (typeof encoded !== "string") return encoded;
  try {
    const bytes = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    const colon = text.indexOf(":");
    return colon < 0 ? null : { username: text.slice(0, colon), password: text.slice(colon + 1) };
  } catch {
    return null;
  }
}
