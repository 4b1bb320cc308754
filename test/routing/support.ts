import { z } from "zod";
import { attach } from "zornica";

/** A handler that tells which operation was reached and with what; `echo.spec` declares its output. */
export const echo = Object.assign(({ path, query }, ctx) => ({ id: ctx.operation.id, path, query }), {
  spec: { output: z.unknown() },
});

/** Sends a request whose target no URL parser has tidied. */
export async function sendTarget(api, method, target) {
  const { status, headers, body } = await attach(api).handle({
    method,
    target,
    scheme: "http",
    remoteAddress: "127.0.0.1",
    raw: {},
    header: (name) => (name === "host" ? "localhost" : undefined),
    readBody: () => {
      throw new Error("These requests have no body.");
    },
    onAbort: () => {},
  });
  const text = body instanceof Uint8Array ? new TextDecoder().decode(body) : body;
  return { status, headers, body: text && headers.get("content-type").includes("json") ? JSON.parse(text) : text };
}
