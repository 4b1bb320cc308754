import { z } from "zod";
import { topic } from "./case.js";
import { check, gives, hasHeader, hasStatus, omits, same } from "./expect.js";

const define = topic("document");
const TITLE = "</title><script>";

export const documentCases = [
  define(
    "the document that is served is the API's own, each time, and its references resolve",
    async ({ api, ask }) => {
      const User = z.object({ name: z.string() }).meta({ id: "User" });
      api.post("/users", { input: { body: User.optional() }, output: User }, () => ({ name: "Ada" }));
      const [first, second] = [await ask("/openapi.json"), await ask("/openapi.json")];
      const { document } = api.openapi();
      gives(first, document);
      same(second.text, first.text, "the second copy");
      for (const [, name = ""] of first.text.matchAll(/"#\/components\/schemas\/([^"]+)"/g)) {
        check(document.components?.schemas?.[name], `the component ${name} to exist`);
      }
      for (const path of ["/openapi.yaml", "/openapi-3.0.json", "/schemas/User"]) hasStatus(await ask(path), 200);
      hasStatus(await ask("/openapi.json", { headers: { "if-none-match": first.headers.get("etag") ?? "" } }), 304);
    },
  ),

  ...["", "/api/v1"].map((prefix) =>
    define(
      `the docs page finds its files, the document and the API ${prefix ? "under a prefix" : "at the root"}`,
      async ({ api, ask }) => {
        api.get("/ping", { output: z.string() }, () => "pong");
        const page = await ask(`${prefix}/docs`);
        hasHeader(page, "content-type", /^text\/html/);
        omits(page, TITLE);

        const links = [...page.text.matchAll(/(?:src|href|data-document)="(?!data:)([^"]+)"/g)];
        check(links.length >= 3, "the page to link to its script, its styles and the document");
        for (const [, link = ""] of links) {
          const url = new URL(link, `http://page${prefix}/docs`);
          same(url.host, "page", `the host of ${link}`);
          hasStatus(await ask(url.pathname), 200);
        }
        const { servers } = JSON.parse((await ask(`${prefix}/openapi.json`)).text);
        gives(await ask(`${servers?.[0].url ?? ""}/ping`), "pong");
      },
      { prefix, title: TITLE },
    ),
  ),
];
