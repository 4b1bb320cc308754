import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { DEFAULT_LIMITS } from "../../src/http/limits.js";
import { Problem } from "../../src/http/problem.js";
import { readParts } from "../../src/input/form/index.js";
import { seeded } from "../support/property.js";
import { bytesOf, contentTypeOf, encodeFormData, formOf, outcomeOf } from "./text-support.js";

const chunkSizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });

/** Reads the body in chunks of these sizes, through one buffer that each chunk overwrites. */
async function readAll(body: Uint8Array, type: string | null, sizes: number[]): Promise<unknown[]> {
  async function* chunks() {
    const buffer = Buffer.alloc(body.length);
    for (let at = 0, turn = 0; at < body.length; turn++) {
      const chunk = body.subarray(at, at + (sizes[turn % sizes.length] ?? 1));
      buffer.set(chunk);
      yield buffer.subarray(0, chunk.length);
      at += chunk.length;
    }
  }
  const results: unknown[] = [];
  try {
    for await (const part of readParts(chunks(), contentTypeOf(type), DEFAULT_LIMITS)) {
      results.push([part.name, part.filename, await part.bytes()]);
    }
  } catch (error) {
    if (!(error instanceof Problem) || error.status !== 400) throw error;
    results.push(error.detail);
  }
  return results;
}

test("what FormData encodes is read back at any chunking", async () => {
  const name = fc.string({ unit: fc.constantFrom(..."aé€😀 ;=\"'"), minLength: 1 });
  const bytes = fc.oneof(
    fc.uint8Array({ size: "medium" }),
    fc.string({ unit: fc.constantFrom("\r", "\n", "--", "\r\n----") }).map(bytesOf),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(name, name, bytes), { minLength: 1, maxLength: 4 }),
      chunkSizes,
      async (files, sizes) => {
        const [body, type] = await encodeFormData(
          files.map(([field, filename, content]) => [field, new File([content.slice()], filename)]),
        );
        expect(await readAll(body, type, sizes)).toEqual(files);
      },
    ),
    seeded(),
  );
});

test("any body gives the same parts or the same 400 at any chunking", async () => {
  const type = "multipart/form-data; boundary=-b-b";
  const opening = '---b-b\r\nContent-Disposition: form-data; name="v"';
  const whole = [`\r\n${opening}\r\n\r\n`, `\r\n${opening}; filename="f"\r\n\r\n`, `\r\n${opening}`, "\r\n---b-b--"];
  const unit = fc.constantFrom(...whole, "\r\n---b-b", "---b-b", "---b", "\r\n", ...'\r\n- x";{é');
  const { parse } = formOf(z.object({ v: z.union([z.array(z.file()), z.object({ n: z.int() }), z.int()]) }));
  await fc.assert(
    fc.asyncProperty(fc.string({ unit, maxLength: 25, size: "max" }), chunkSizes, async (text, sizes) => {
      for (const body of [text, `${opening}\r\n\r\n${text}\r\n---b-b--`].map(bytesOf)) {
        expect(await readAll(body, type, sizes)).toEqual(await readAll(body, type, [body.length]));
        outcomeOf(() => parse(body, type));
      }
    }),
    seeded(500),
  );
});
