// Uses every part of the package that runs on any platform. It has no top-level await, which CommonJS lacks.
import { z } from "zod";
import { createApi, negotiate, yamlFormat } from "zornica";
import { createClient } from "zornica/client";
import { cors, memoryFiles, rateLimit, requestId, securityHeaders, serveFiles, timeout } from "zornica/middleware";
import { otel } from "zornica/otel";

export async function makeApi(use = []) {
  const api = createApi({
    title: "Bundled",
    version: "1.0.0",
    formats: { "application/yaml": await yamlFormat() },
    use: [
      otel(),
      requestId(),
      cors({ origins: "*" }),
      securityHeaders(),
      rateLimit({ limit: 99, windowMs: 60_000 }),
      timeout({ ms: 60_000 }),
      ...use,
    ],
  });
  const Note = z.object({ text: z.string() }).meta({ id: "Note" });
  api.post("/notes", { input: { body: Note }, output: Note }, ({ body }) => body);
  api.get("/hello", { input: { cookies: z.object({ name: z.string() }) }, output: z.string() }, ({ cookies }, ctx) => {
    ctx.setCookie("seen", "yes");
    return `${negotiate.language(ctx, ["en", "bg"])} ${cookies.name} ${ctx.operation.middleware[1]}`;
  });
  serveFiles(api, "/memory", memoryFiles({ "site.css": "a{}" }));
  return api;
}

/** What each request is answered with: its status, its type and the start of its body. */
export async function probe(baseUrl, fetch, more = []) {
  const post = (type, body) => ["/notes", { method: "POST", headers: { "content-type": type, accept: type }, body }];
  const requests = [
    ["/openapi.json"],
    ["/openapi.yaml"],
    ["/openapi-3.0.yaml"],
    ["/schemas/Note"],
    ["/docs"],
    ["/docs/assets/elements.js"],
    ["/docs/assets/elements.css"],
    post("application/json", '{"text":"hi"}'),
    post("application/json", "{}"),
    post("application/yaml", "text: hi"),
    post("application/yaml", "text: ["),
    post("application/cbor", Uint8Array.from([0xa1, 0x64, ...new TextEncoder().encode("text"), 0x62, 0x68, 0x69])),
    ["/hello", { headers: { cookie: "name=Ada", "accept-language": "bg" } }],
    ["/memory/site.css"],
    ...more,
  ];
  const answers = [];
  for (const [path, init] of requests) {
    const response = await fetch(new Request(baseUrl + path, init));
    const { status, headers } = response;
    const [type] = headers.get("content-type").split(";");
    answers.push({ path, status, type, cookie: headers.get("set-cookie"), body: (await response.text()).slice(0, 60) });
  }
  const client = createClient({ baseUrl, fetch: (url, init) => fetch(new Request(url, init)) });
  return { answers, client: (await client.post("/notes", { body: { text: "hi" } })).body };
}
