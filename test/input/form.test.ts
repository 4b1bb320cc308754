import { describe, expect, test } from "vitest";
import { z } from "zod";
import { bytesOf, encodeFormData, formOf, outcomeOf, refused } from "./text-support.js";

const URL_ENCODED = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";
const Meta = z.object({ n: z.int() });
const json = (text: string) => new Blob([text], { type: "application/json" });
const png = new File([new Uint8Array([0x89, 0xff, 0, 13, 10])], "a.png", { type: "image/png" });

describe("a URL-encoded form", () => {
  const { parse } = formOf(z.object({ name: z.string(), n: z.int(), agree: z.boolean().default(false) }));
  const clean = "name=Zo%C3%AB+é&agree=on&n=3";

  test.each<[string, string | Uint8Array, string?]>([
    ["clean", clean],
    ["a trailing newline", `${clean}\n`],
    ["trailing spaces", `${clean} \n  \n`],
    ["CRLF after each pair", `${clean.replaceAll("&", "&\r\n")}\r\n\r\n`],
    ["a byte-order mark", `\ufeff${clean}`],
    ["UTF-16 with a byte-order mark", Buffer.from(`\ufeff${clean}\r\n`, "utf16le")],
    ["declared UTF-16", Buffer.from(clean, "utf16le").swap16(), "utf-16be"],
    ["declared Latin-1", Buffer.from("name=Zo%EB+é&agree=on&n=3", "latin1"), "ISO-8859-1"],
  ])("%s", (_, body, charset = undefined) => {
    const type = charset ? `${URL_ENCODED}; charset=${charset}` : URL_ENCODED;
    expect(parse(body, type)).toEqual({ name: "Zoë é", n: 3, agree: true });
  });

  test("escapes in Shift_JIS, whose second bytes may be letters", () => {
    expect(parse("n=1&name=%83A", `${URL_ENCODED}; charset=shift_jis`)).toMatchObject({ name: "ア" });
  });

  test.each<[string | Uint8Array, string, RegExp]>([
    ["name=Zo%EB", "", /^400 .*UTF-8/],
    [Buffer.from("name=Zoë", "latin1"), "", /^400 .*UTF-8/],
    ["name=5%", "; charset=latin1", /^400 .*"%25"/],
    ["name=a", "; charset=klingon", /^415/],
    ["a&".repeat(1001), "", /^400 .*more than 1000 fields/],
  ])("the form $0 is refused: $2", (body, parameters, expected) => {
    expect(outcomeOf(() => parse(body, URL_ENCODED + parameters))).toMatch(expected);
  });
});

describe("both encodings", () => {
  test.each<[string, z.ZodType, string[], unknown]>([
    ["a ticked checkbox", z.boolean(), ["v=on"], { v: true }],
    ["a blank number", z.int().default(10), ["v="], { v: 10 }],
    ["a repeated scalar", z.int(), ["v=1", "v=2"], refused("body.v")],
    ["nesting", z.array(Meta), ["v[0].n=1", "v[1][n]=2"], { v: [{ n: 1 }, { n: 2 }] }],
    ["a delimited list", z.array(z.int()).meta({ explode: false }), ["v=1,2"], { v: [1, 2] }],
    ["an object as JSON", Meta, ['v={"n":1}'], { v: { n: 1 } }],
    ["objects as one JSON array", z.array(Meta), ['v=[{"n":1}]'], { v: [{ n: 1 }] }],
    ["objects as JSON, one each", z.array(Meta), ['v={"n":1}', 'v={"n":2}'], { v: [{ n: 1 }, { n: 2 }] }],
    ["a string that looks like JSON", z.string(), ['v={"n":1}'], { v: '{"n":1}' }],
    ["strings that look like JSON", z.array(z.string()), ['v=["a"]'], { v: ['["a"]'] }],
    ["text beside an object", z.union([Meta, z.string()]), ["v={oops"], { v: "{oops" }],
    ["a member that is refused", z.strictObject({ n: z.int() }), ["v.n=1", "v.m=1"], refused("body.v.m")],
  ])("%s", async (_, schema, fields, expected) => {
    const { parse } = formOf(z.object({ v: schema }));
    const pairs = fields.map((field) => field.split("=") as [string, string]);
    expect(parse(new URLSearchParams(pairs).toString())).toEqual(expected);
    expect(parse(...(await encodeFormData(pairs)))).toEqual(expected);
  });
});

describe("a multipart form", () => {
  const file = (name: string, type: string, size: number) => expect.objectContaining({ name, type, size });
  const sentPng = file("a.png", "image/png", 5);

  test.each<[string, z.ZodType, (string | Blob)[], unknown]>([
    ["one part for an array of files", z.array(z.file()), [png], { v: [sentPng] }],
    ["many files", z.array(z.file()), [png, png], { v: [sentPng, sentPng] }],
    ["two files for one", z.file(), [png, png], refused("body.v")],
    ["an empty file with a name", z.file(), [new File([], "e", { type: "a/b" })], { v: file("e", "a/b", 0) }],
    ["a file that is too large", z.file().max(4), [png], refused("body.v")],
    ["a file of the wrong type", z.file().mime("image/gif"), [png], refused("body.v")],
    [
      "a type with a charset",
      z.file().mime("text/csv"),
      [new File(["a"], "a", { type: "text/csv;charset=utf-8" })],
      { v: file("a", "text/csv", 1) },
    ],
    ["text for a file", z.file(), ["a.png"], refused("body.v")],
    ["a file for text", z.string(), [png], refused("body.v")],
    ["text or a file", z.union([z.string(), z.file()]), [png], { v: sentPng }],
    ["a JSON blob for an object", Meta, [json('\ufeff{"n":1}')], { v: { n: 1 } }],
    ["a JSON blob for a list", z.array(z.string()), [json('["a"]')], { v: ["a"] }],
    ["a JSON file for files", z.array(z.file()), [json("[1]")], { v: [file("blob", "application/json", 3)] }],
  ])("%s", async (_, schema, values, expected) => {
    const body = await encodeFormData(values.map((value) => ["v", value]));
    expect(formOf(z.object({ v: schema })).parse(...body)).toEqual(expected);
  });

  test("a file keeps its bytes and its name, beside a JSON part", async () => {
    const named = new File([png], 'отчёт "1".png', { type: "image/png" });
    const body = await encodeFormData([
      ["file", named],
      ["meta", json('{"n":1}')],
    ]);
    const value = formOf(z.object({ file: z.file(), meta: Meta })).parse(...body) as { file: File };
    expect(value).toEqual({ file: file(named.name, "image/png", 5), meta: { n: 1 } });
    expect(await value.file.arrayBuffer()).toEqual(await png.arrayBuffer());
  });

  const parts = (...texts: string[]) =>
    Buffer.from(`${texts.map((text) => `--b\r\nContent-Disposition: form-data; ${text}\r\n`).join("")}--b--`, "latin1");
  const type = `${MULTIPART}; boundary=b`;

  test.each([z.file().optional(), z.array(z.file()).optional()])("a blank file input is absent (%#)", (schema) => {
    const body = parts('name="v"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n');
    expect(formOf(z.object({ v: schema })).parse(body, type)).toStrictEqual({});
  });

  test("text is decoded by the charset of its part, or by _charset_, and is never guessed", () => {
    const { parse } = formOf(z.object({ v: z.string() }));
    expect(parse(parts('name="v"\r\nContent-Type: text/plain; charset=latin1\r\n\r\né'), type)).toEqual({ v: "é" });
    expect(parse(parts('name="v"\r\n\r\né', 'name="_charset_"\r\n\r\nlatin1'), type)).toEqual({ v: "é" });
    expect(outcomeOf(() => parse(parts('name="v"\r\n\r\né'), type))).toMatch(/^400 .*UTF-8/);
  });

  test("malformed JSON names its field; too many parts are refused", () => {
    const { parse } = formOf(z.object({ v: Meta }), { fields: 1 });
    expect(outcomeOf(() => parse(parts('name="v"\r\n\r\n{'), type))).toMatch(/^400 In body\.v/);
    expect(outcomeOf(() => parse(parts("name=a\r\n\r\n", "name=b\r\n\r\n"), type))).toMatch(/^400 .*1 fields/);
    expect(outcomeOf(() => parse(bytesOf("--b\r\n"), type))).toMatch(/^400 .*cut short/);
  });
});

describe("the document", () => {
  test("a form without files takes both media types, each with its own encoding", () => {
    const form = formOf(
      z.object({ s: z.string(), meta: Meta, ids: z.array(z.int()).meta({ style: "pipeDelimited" }) }),
    );
    const ids = { style: "pipeDelimited", explode: false };
    expect(form.mediaTypes).toEqual([URL_ENCODED, MULTIPART]);
    expect(form.encoding(URL_ENCODED)).toEqual({ meta: { style: "deepObject", explode: true }, ids });
    expect(form.encoding(MULTIPART)).toEqual({ meta: { contentType: "application/json" }, ids });
    expect(formOf(Meta).encoding(MULTIPART)).toBeUndefined();
  });

  test("a form with files is multipart, and lists their types", () => {
    const form = formOf(
      z.object({ all: z.array(z.file().mime(["image/png", "image/gif"])), doc: z.object({ file: z.file() }) }),
    );
    expect(form.mediaTypes).toEqual([MULTIPART]);
    expect(form.encoding(MULTIPART)).toEqual({
      all: { contentType: "image/png, image/gif" },
      doc: { style: "deepObject", explode: true },
    });
  });

  test("a form must be an object", () => {
    expect(() => formOf(z.array(z.string()))).toThrow("object schema");
  });
});
