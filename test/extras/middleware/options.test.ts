import { expect, test } from "vitest";
import {
  accessLog,
  cors,
  principalRateLimit,
  rateLimit,
  requestId,
  securityHeaders,
  timeout,
} from "zornica/middleware";
import { compression } from "zornica/node";
import { otel } from "zornica/otel";

const rate = { limit: 1, windowMs: 1000 };

test.each(
  [
    [requestId, { header: "x id" }, 'requestId: header must be a header name, not "x id".'],
    [requestId, { generator: () => "" }, 'there is no option "generator". The options are header, generate'],
    [accessLog, { logger: console.log }, "logger must be an object with the methods info, warn and error"],
    [accessLog, { exclude: "/health" }, "exclude must be a function, or an array of paths"],
    [accessLog, { exclude: ["/health/*"] }, 'not ["/health/*"]'],
    [accessLog, { slowMs: Number.NaN }, "slowMs must be a number of milliseconds, not NaN"],
    [cors, undefined, "cors: call it with an object of options"],
    [cors, {}, 'origins must be "*", an array of origins or a function, not undefined'],
    [cors, { origins: "*", credentials: true }, '"*" in origins together with credentials'],
    [cors, { origins: [], credentials: true, exposeHeaders: ["*"] }, '"*" in exposeHeaders'],
    [cors, { origins: ["https://App.example.com:443/"] }, 'Write it as "https://app.example.com"'],
    [cors, { origins: ["localhost:3000"] }, '"localhost:3000" is not an origin'],
    [cors, { origins: ["null"] }, '"null" is not an origin'],
    [cors, { origins: ["https://*.example.com"] }, "a function for a pattern"],
    [cors, { origins: "*", allowHeaders: ["a, b"] }, "allowHeaders must be an array of names"],
    [securityHeaders, { frameOptions: true }, "frameOptions must be a header value on one line, or false"],
    [securityHeaders, { contentSecurityPolicy: "a;\nb" }, "on one line"],
    [timeout, 5000, "timeout: call it with an object of options (ms, status, exclude), not 5000."],
    [timeout, { ms: 2 ** 31 }, "ms must be a whole number from 1 to 2147483647"],
    [timeout, { ms: 1, status: 200 }, "status must be one of 503, 504"],
    [rateLimit, { limit: 10 }, "windowMs must be a whole number"],
    [rateLimit, { ...rate, limit: "10" }, 'not "10"'],
    [rateLimit, { ...rate, name: 'a"b' }, "name must be up to 64 letters"],
    [rateLimit, { ...rate, redis: "redis://:secret@localhost" }, /redis must be a Redis client.* gives\.$/],
    [rateLimit, { ...rate, whenRedisFails: "open" }, 'one of "memory", "allow", "refuse"'],
    [principalRateLimit, rate, "principalRateLimit: key must be a function"],
    [compression, { encodings: ["zstd"] }, 'encodings must be an array of "br", "gzip" or both'],
    [compression, { minBytes: "1kb" }, "minBytes must be a whole number"],
    [compression, { threshold: 1 }, 'there is no option "threshold"'],
    [otel, { exclude: ["health"] }, "otel: exclude must be"],
    [otel, { tracerProvider: {} }, "tracerProvider must be a TracerProvider"],
    [otel, { tracer: {} }, 'there is no option "tracer"'],
  ].map(([make, ...rest]) => [make.name, ...rest, make]),
)("%s refuses %j when it is made", (_, options, message, make) => {
  expect(() => make(options)).toThrow(message);
});
