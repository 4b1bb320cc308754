import { describe, expect, test } from "vitest";
import { decodeText, decodeTextStream } from "../../src/formats/text.js";
import { cut, describeProblem, hex, utf8, utf16be, utf16le } from "./support.js";

const TEXT = '{"name":"Zoë € 😀"}\r\n';

async function streamed(bytes: Uint8Array, charset: string | undefined, size: number): Promise<string> {
  let text = "";
  for await (const piece of decodeTextStream(cut(bytes, Array(bytes.length).fill(size)), charset)) text += piece;
  return text;
}

describe.each<[string, (bytes: Uint8Array, charset: string | undefined) => Promise<string>]>([
  ["whole", async (bytes, charset) => decodeText(bytes, charset)],
  ["a byte at a time", (bytes, charset) => streamed(bytes, charset, 1)],
  ["five bytes at a time", (bytes, charset) => streamed(bytes, charset, 5)],
])("%s", (_how, decode) => {
  test.each([
    ["UTF-8", utf8(TEXT), undefined, TEXT],
    ["UTF-8 with a mark, as Notepad saves it", utf8(`\ufeff${TEXT}`), undefined, TEXT],
    ["UTF-16 with a mark, as PowerShell redirects it", utf16le(`\ufeff${TEXT}`), undefined, TEXT],
    ["big-endian UTF-16 with a mark", utf16be(`\ufeff${TEXT}`), undefined, TEXT],
    ["a mark that contradicts the charset", utf16le(`\ufeff${TEXT}`), "utf-8", TEXT],
    ["a UTF-8 mark beside a legacy charset", utf8(`\ufeff${TEXT}`), "iso-8859-1", TEXT],
    ["declared UTF-16, little-endian", utf16le(TEXT), "UTF-16", TEXT],
    ["declared UTF-16, big-endian", utf16be(TEXT), "UTF-16", TEXT],
    ["windows-1252", hex("80 93 eb 94"), "windows-1252", "€“ë”"],
    ["windows-1251", hex("c7 ee f0 e0"), "Windows-1251", "Зора"],
    ["Shift JIS", hex("93 fa 96 7b"), "shift_jis", "日本"],
    ["a mark inside the text", utf8("abcde\ufeff"), "utf8", "abcde\ufeff"],
    ["one byte", utf8("1"), undefined, "1"],
    ["only a mark", hex("ef bb bf"), undefined, ""],
    ["nothing", hex(""), undefined, ""],
  ])("reads %s", async (_name, bytes, charset, text) => expect(await decode(bytes, charset)).toBe(text));

  test.each([
    ["an undeclared code page", hex("5a 6f eb 20 61"), undefined, /^400 .*not valid UTF-8.*charset/],
    ["UTF-8 cut inside a character", utf8("abcd€").slice(0, -1), undefined, /^400 .*not valid UTF-8/],
    ["UTF-16 of odd length", utf16le("\ufeffab").slice(0, -1), undefined, /^400 .*not valid UTF-16LE/],
    ["a lone surrogate", utf16le("\ufeff\ud800a"), undefined, /^400 .*not valid UTF-16LE/],
    ["unmarked little-endian UTF-16", utf16le(TEXT), undefined, /^400 .*UTF-16 with no byte-order mark/],
    ["unmarked big-endian UTF-16", utf16be(TEXT), "utf-8", /^400 .*UTF-16 with no byte-order mark/],
    ["little-endian UTF-32", hex("fffe0000 31000000"), undefined, /^415 .*UTF-32/],
    ["big-endian UTF-32", hex("0000feff 00000031"), undefined, /^415 .*UTF-32/],
    ["unmarked little-endian UTF-32", hex("31000000"), undefined, /^415 .*UTF-32/],
    ["unmarked big-endian UTF-32", hex("00000031"), undefined, /^415 .*UTF-32/],
    ["an unknown charset", utf8(TEXT), "utf-7", /^415 The charset "utf-7" is not supported/],
    ["markup as a charset", utf8(TEXT), "<b>", /^415 The declared charset is not supported/],
  ])("refuses %s", async (_name, bytes, charset, expected) => {
    expect(await decode(bytes, charset).catch(describeProblem)).toMatch(expected);
    expect(await decode(utf8(TEXT), undefined)).toBe(TEXT);
  });
});
