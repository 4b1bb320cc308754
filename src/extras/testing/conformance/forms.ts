import { z } from "zod";
import { form, formParts } from "../../../index.js";
import { topic } from "./case.js";
import { faults, gives, refuses } from "./expect.js";
import { latch, post, streamOf } from "./requests.js";

const define = topic("forms");
const output = z.unknown();
const URL_ENCODED = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data; boundary=cut";
const END = "--cut--\r\n";

function part(name: string, content: string, { filename, type }: { filename?: string; type?: string } = {}): string {
  const disposition = `Content-Disposition: form-data; name="${name}"${filename === undefined ? "" : `; filename="${filename}"`}`;
  return `--cut\r\n${disposition}\r\n${type === undefined ? "" : `Content-Type: ${type}\r\n`}\r\n${content}\r\n`;
}

export const formCases = [
  define("a URL-encoded form is read by its schema, and a ticked checkbox is true", async ({ api, ask }) => {
    const fields = { ok: z.boolean(), tags: z.array(z.string()), at: z.object({ n: z.int() }), note: z.string() };
    api.post("/form", { input: { body: form(z.object(fields)) }, output }, ({ body }) => body);
    const expected = { ok: true, tags: ["a"], at: { n: 1 }, note: "é +" };
    gives(await ask("/form", post("ok=on&tags=a&at[n]=1&note=%C3%A9+%2B", URL_ENCODED)), expected);
    faults(await ask("/form", post("ok=on&tags=a&tags=b&at[n]=x&note=", URL_ENCODED)), "body.at.n");
  }),

  define("a blank file input is no file, and one part makes an array of one", async ({ api, ask }) => {
    const body = z.object({ avatar: z.file().optional(), photos: z.array(z.file()) });
    api.post("/upload", { input: { body }, output }, async ({ body: { avatar, photos } }) => ({
      hasAvatar: avatar !== undefined,
      photos: await Promise.all(photos.map(async (file) => [file.name, file.type, await file.text()])),
    }));
    const blank = part("avatar", "", { filename: "", type: "application/octet-stream" });
    const photo = part("photos", "a\r\nb", { filename: "é.png", type: "image/png" });
    const expected = { hasAvatar: false, photos: [["é.png", "image/png", "a\r\nb"]] };
    gives(await ask("/upload", post(blank + photo + END, MULTIPART)), expected);
    refuses(await ask("/upload", post(photo, MULTIPART)), 400);
  }),

  define("an object field is a JSON part, and a string field stays a string", async ({ api, ask }) => {
    const body = z.object({ file: z.file(), meta: z.object({ n: z.int() }), note: z.string() });
    api.post("/upload", { input: { body }, output }, ({ body: { meta, note } }) => ({ meta, note }));
    const parts = [
      part("file", "x", { filename: "x.txt", type: "text/plain" }),
      part("meta", '{"n":1}', { type: "application/json" }),
      part("note", '{"n":1}'),
    ];
    gives(await ask("/upload", post(parts.join("") + END, MULTIPART)), { meta: { n: 1 }, note: '{"n":1}' });
  }),

  define("the parts of a streamed upload arrive while it is still being sent", async ({ api, ask }) => {
    const first = latch();
    api.post("/upload", { input: { body: formParts() }, output }, async ({ body }) => {
      const sizes: number[] = [];
      for await (const each of body) {
        sizes.push((await each.bytes()).length);
        first.reach();
      }
      return sizes;
    });
    const sent = part("a", "one") + part("b", "x".repeat(200_000), { filename: "b" }) + END;
    const body = streamOf(sent.slice(0, 1000), first.reached, sent.slice(1000));
    gives(await ask("/upload", post(body, MULTIPART)), [3, 200_000]);
  }),
];
