import { onTestFinished } from "vitest";
import { createApi } from "zornica";
import { serve } from "zornica/node";

/** An API whose unexpected failures are collected in `errors`, not logged. */
export function testApi(options = {}) {
  const errors = [];
  const api = createApi({ title: "Test", version: "1.0.0", onError: (error) => errors.push(error), ...options });
  /** Sends a request in process. */
  const send = (path, init?) => api.fetch(new Request(`http://localhost${path}`, init));
  return { api, errors, send };
}

/** Serves `api` on a loopback port until the test ends, and gives its URL. */
export async function listen(api, options = {}) {
  const server = await serve(api, { port: 0, hostname: "127.0.0.1", ...options });
  onTestFinished(() => server.close({ deadline: 0 }));
  return server.url;
}
