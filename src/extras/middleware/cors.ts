import type { Rule } from "../../base/options.js";
import { A_BOOLEAN, checkOptions, isListOf, wholeNumber } from "../../base/options.js";
import { andThen } from "../../base/step.js";
import { TOKEN } from "../../http/headers.js";
import { type Context, type Middleware, middleware, Reply } from "../../index.js";

interface CorsOptions {
  /** Who may read replies: anyone, these origins (such as `https://app.example.com`), or those that pass a test. */
  readonly origins: "*" | readonly string[] | ((origin: string, ctx: Context) => boolean | Promise<boolean>);
  /** Lets pages send cookies. A bearer token does not need it. Default: false. */
  readonly credentials?: boolean;
  /** Default: whichever is asked for, so that a page can read a 405. */
  readonly methods?: readonly string[];
  /** The request headers that pages may send. Default: whichever are asked for. */
  readonly allowHeaders?: readonly string[];
  /** The reply headers that pages may read, besides those that Zornica itself sets. */
  readonly exposeHeaders?: readonly string[];
  /** How long a browser may remember a preflight. Default: 600. */
  readonly maxAgeSeconds?: number;
}

const ALWAYS_EXPOSED = [
  ...["accept-ranges", "allow", "content-disposition", "content-range", "deprecation", "etag", "link", "location"],
  ...["ratelimit", "ratelimit-policy", "retry-after", "sunset", "www-authenticate", "x-request-id"],
];
const PREFLIGHT_VARY = "Origin, Access-Control-Request-Method, Access-Control-Request-Headers";
const NAMES: Rule = ["an array of names", (value) => isListOf(value, TOKEN)];
/** A header that is set to no values is removed. */
const ABSENT: readonly string[] = [];

/**
 * Lets pages on other origins call the API and read its replies, problems included. It works on the API, a group or
 * an operation; where several apply, the innermost decides.
 *
 * @example
 * createApi({ title, version, use: [cors({ origins: ["https://app.example.com"], credentials: true })] });
 */
export function cors(options: CorsOptions): Middleware {
  checkCors(options);
  const { origins, credentials = false, exposeHeaders = [], maxAgeSeconds = 600 } = options;
  const allowedOrigin = originTest(origins);
  const exposed = [...ALWAYS_EXPOSED, ...exposeHeaders].join(", ");
  const methods = options.methods?.join(", ").toUpperCase();
  const allowHeaders = options.allowHeaders?.join(", ");

  // Set through the context, the headers outlast a reply that outer middleware replaces. Each is always set, to undo
  // what an outer `cors` has granted.
  const grant = (ctx: Context, origin: string | undefined): void => {
    if (origins !== "*") ctx.vary("Origin");
    ctx.setHeader("access-control-allow-origin", origin ?? ABSENT);
    ctx.setHeader("access-control-allow-credentials", origin !== undefined && credentials ? "true" : ABSENT);
    ctx.setHeader("access-control-expose-headers", origin === undefined ? ABSENT : exposed);
  };

  const answerPreflight = (ctx: Context, origin: string | undefined): Reply => {
    const reply = new Reply(204, undefined, { vary: PREFLIGHT_VARY });
    if (origin === undefined) return reply;
    const { headers } = reply;
    headers.set("access-control-allow-origin", origin);
    if (credentials) headers.set("access-control-allow-credentials", "true");
    headers.set("access-control-allow-methods", methods ?? namesIn(ctx.header("access-control-request-method")));
    headers.set("access-control-allow-headers", allowHeaders ?? namesIn(ctx.header("access-control-request-headers")));
    headers.set("access-control-max-age", String(maxAgeSeconds));
    return reply;
  };

  return middleware(
    (ctx, next) => {
      if (!isPreflight(ctx)) {
        return andThen(allowedOrigin(ctx), (origin) => {
          grant(ctx, origin);
          return next();
        });
      }
      // Going on gives an inner `cors` its say, unless that would run the handler of an OPTIONS operation. Any other
      // answer is replaced: a preflight that fails would hide the real request's 401 or 404 from the page.
      return andThen(ctx.operation === undefined ? next() : undefined, (inner) =>
        inner?.headers.get("vary")?.includes(PREFLIGHT_VARY)
          ? inner
          : andThen(allowedOrigin(ctx), (origin) => answerPreflight(ctx, origin)),
      );
    },
    { name: "cors", preflight: true },
  );
}

export function isPreflight(ctx: Context): boolean {
  return (
    ctx.method === "OPTIONS" &&
    ctx.header("origin") !== undefined &&
    ctx.header("access-control-request-method") !== undefined
  );
}

/** Gives the value for Access-Control-Allow-Origin, or undefined for a request that is not allowed. */
function originTest(
  origins: CorsOptions["origins"],
): (ctx: Context) => string | undefined | Promise<string | undefined> {
  if (origins === "*") return () => "*";
  const listed = new Set(typeof origins === "function" ? [] : origins);
  const allows = typeof origins === "function" ? origins : (origin: string) => listed.has(origin);
  return (ctx) => {
    const origin = ctx.header("origin");
    // Any page can take on the origin "null", by way of a sandboxed frame.
    if (origin === undefined || normalOrigin(origin) !== origin) return undefined;
    return andThen(allows(origin, ctx), (allowed) => (allowed === true ? origin : undefined));
  };
}

/** As a browser writes it. `URL.origin` would not do: it is "null" for the schemes of apps and extensions. */
function normalOrigin(text: string): string | undefined {
  try {
    const { protocol, host } = new URL(text);
    return host === "" ? undefined : `${protocol}//${host}`;
  } catch {
    return undefined;
  }
}

function namesIn(list: string | undefined): string | readonly string[] {
  const names = (list ?? "").split(",").map((name) => name.trim());
  return names.filter((name) => TOKEN.test(name)).join(", ") || ABSENT;
}

function checkCors(options: CorsOptions): void {
  const rules = {
    origins: [
      '"*", an array of origins or a function',
      (value: unknown) => value === "*" || typeof value === "function" || isListOf(value, /^/),
    ] as const,
    credentials: A_BOOLEAN,
    methods: NAMES,
    allowHeaders: NAMES,
    exposeHeaders: NAMES,
    maxAgeSeconds: wholeNumber(0, 86_400),
  };
  checkOptions("cors", options, rules, ["origins"]);

  for (const name of ["origins", "methods", "allowHeaders", "exposeHeaders"] as const) {
    if (options.credentials && [options[name]].flat().includes("*")) {
      throw new TypeError(`cors: browsers do not honour "*" in ${name} together with credentials. Name each one.`);
    }
  }
  for (const origin of typeof options.origins === "object" ? options.origins : []) {
    if (origin.includes("*")) {
      throw new TypeError(`cors: "${origin}" is not an origin. Use origins: "*" for all, or a function for a pattern.`);
    }
    const normal = normalOrigin(origin);
    if (normal !== origin) {
      throw new TypeError(`cors: "${origin}" is not an origin. Write it as "${normal ?? "https://app.example.com"}".`);
    }
  }
}
