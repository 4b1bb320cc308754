import { z } from "zod";
import { createApi, type Format, negotiate, yamlFormat } from "zornica";

// With no `parse`, a format is only sent.
const plainText: Format = {
  serialize: (value) =>
    Object.entries(value as object)
      .map(([name, member]) => `${name} = ${JSON.stringify(member)}\n`)
      .join(""),
};

export const api = createApi({
  title: "Readings",
  version: "1.0.0",
  openapi: { info: { description: "One handler speaks JSON, CBOR, YAML and plain text. Choose with Accept." } },
  formats: { "application/yaml": await yamlFormat(), "text/plain; charset=utf-8": plainText },
  strictAccept: true,
});

const Reading = z
  .object({ station: z.string().meta({ examples: ["Musala"] }), celsius: z.number(), at: z.date() })
  .meta({ id: "Reading" });

let latest: z.output<typeof Reading> = { station: "Musala", celsius: -7.5, at: new Date("2026-01-05T06:00:00Z") };

api.get("/reading", { operationId: "getReading", summary: "Get the latest reading", output: Reading }, () => latest);

api.put(
  "/reading",
  { operationId: "putReading", summary: "Replace the reading", input: { body: Reading }, output: Reading },
  ({ body }) => {
    latest = body;
    return latest;
  },
);

const WORDS = { en: ["Frost", "Thaw"], bg: ["Мраз", "Затопляне"] } as const;

api.get(
  "/summary",
  { operationId: "getSummary", summary: "Sum it up, by Accept-Language", output: z.object({ text: z.string() }) },
  (_input, ctx) => {
    const language = negotiate.language(ctx, ["en", "bg"]) ?? "en";
    ctx.setHeader("content-language", language);
    return { text: WORDS[language][latest.celsius < 0 ? 0 : 1] };
  },
);
