import { z } from "zod";
import { createApi } from "zornica";
import { listenZornica } from "../servers/listen.js";

const Five = z.object({ id: z.int(), name: z.string(), email: z.string(), active: z.boolean(), score: z.number() });
const five = (index) => JSON.stringify({ id: index, name: "Ada", email: "ada@example.com", active: true, score: 1.5 });
const tagged = (kind) => Five.extend({ kind: z.literal(kind) });

/** `valid` and `invalid` give the JSON of one member of the body, which is an array unless `brackets` says otherwise. */
export const SHAPES = [
  { label: "`{}` for five required fields", schema: z.array(Five), valid: five, invalid: () => "{}" },
  {
    label: "Five fields of the wrong type",
    schema: z.array(Five),
    valid: five,
    invalid: () => '{"id":"1","name":1,"email":1,"active":1,"score":"1"}',
  },
  { label: "Numbers for strings", schema: z.array(z.string()), valid: (at) => `"tag-${at}"`, invalid: () => "0" },
  {
    label: "Malformed e-mail addresses",
    schema: z.array(z.email()),
    valid: (at) => `"user${at}@example.com"`,
    invalid: (at) => `"user${at}"`,
  },
  {
    label: "No branch of a union",
    schema: z.array(z.union([tagged("a"), tagged("b"), tagged("c")])),
    valid: (at) => five(at).replace("{", '{"kind":"a",'),
    invalid: () => "{}",
  },
  {
    label: "Nested arrays of the wrong type",
    schema: z.array(z.array(z.int())),
    valid: () => JSON.stringify(Array(50).fill(1234)),
    invalid: () => JSON.stringify(Array(50).fill("")),
  },
  {
    label: "A record of the wrong values",
    schema: z.record(z.string(), z.int()),
    brackets: "{}",
    valid: (at) => `"key${at}":${at}`,
    invalid: (at) => `"key${at}":""`,
  },
];

export function listen() {
  const api = createApi({ title: "Shapes", version: "1.0.0" });
  for (const [index, { schema }] of SHAPES.entries()) api.post(`/${index}`, { input: { body: schema } }, () => {});
  return listenZornica(api);
}

/** The part of a refusal that no framework can spare, since it comes before the first check. */
export function timeParsing(text, rounds) {
  return Array.from({ length: rounds }, () => {
    const start = performance.now();
    JSON.parse(text);
    return performance.now() - start;
  });
}
