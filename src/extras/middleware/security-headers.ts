import type { Rule } from "../../base/options.js";
import { checkOptions } from "../../base/options.js";
import { andThen } from "../../base/step.js";
import { type Middleware, middleware } from "../../index.js";

/** The header of each option, and its default. */
const HEADERS = {
  contentSecurityPolicy: [
    "content-security-policy",
    "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; object-src 'none'",
  ],
  // Browsers ignore it over plain HTTP, so it is always sent, and works behind a proxy that is not trusted too.
  strictTransportSecurity: ["strict-transport-security", "max-age=31536000"],
  contentTypeOptions: ["x-content-type-options", "nosniff"],
  frameOptions: ["x-frame-options", "DENY"],
  referrerPolicy: ["referrer-policy", "no-referrer"],
  crossOriginOpenerPolicy: ["cross-origin-opener-policy", "same-origin"],
  crossOriginResourcePolicy: ["cross-origin-resource-policy", "same-origin"],
  crossOriginEmbedderPolicy: ["cross-origin-embedder-policy", false],
  permissionsPolicy: ["permissions-policy", false],
} as const;

type Name = keyof typeof HEADERS;

const A_VALUE: Rule = [
  "a header value on one line, or false",
  (value) => value === false || (typeof value === "string" && /^[\x20-\x7e]+$/.test(value)),
];

/**
 * Adds the headers that turn on a browser's defences, to each reply that does not have them already. An option is a
 * header's whole value, or `false` to leave it out.
 *
 * @example
 * createApi({ title, version, use: [securityHeaders({ referrerPolicy: "same-origin", frameOptions: false })] });
 */
export function securityHeaders(options: { readonly [Key in Name]?: string | false } = {}): Middleware {
  const names = Object.keys(HEADERS) as Name[];
  const rules = Object.fromEntries(names.map((name) => [name, A_VALUE])) as Record<Name, Rule>;
  checkOptions("securityHeaders", options, rules);
  const lines = names.flatMap((name) => {
    const [header, byDefault] = HEADERS[name];
    const value = options[name] ?? byDefault;
    return value === false ? [] : [[header, value] as const];
  });

  return middleware(
    (_ctx, next) =>
      andThen(next(), (reply) => {
        // A cache copies a 304's headers onto the reply that it holds, whose own policy may be another.
        if (reply.status === 304) return reply;
        for (const [header, value] of lines) if (!reply.headers.has(header)) reply.headers.append(header, value);
        return reply;
      }),
    { name: "securityHeaders" },
  );
}
