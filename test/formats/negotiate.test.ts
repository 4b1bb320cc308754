import { expect, test } from "vitest";
import { negotiate } from "../../src/formats/negotiate.js";

const HEADERS = {
  mediaType: "Accept",
  language: "Accept-Language",
  charset: "Accept-Charset",
  encoding: "Accept-Encoding",
};

test.each<[keyof typeof HEADERS, string | undefined, string[], string | undefined]>([
  ["mediaType", undefined, ["text/csv", "text/html"], "text/csv"],
  ["mediaType", "text/*;q=0.5, text/html", ["text/csv", "text/html"], "text/html"],
  ["mediaType", "text/csv; charset=utf-8", ["text/html", "text/csv"], "text/csv"],
  ["mediaType", "a/b;charset=x", ["a/b; charset=y", "a/b; charset=x"], "a/b; charset=x"],
  ["mediaType", "image/png", ["text/csv"], undefined],
  ["language", "", ["en", "de"], "en"],
  ["language", "de-CH, en;q=0.8", ["en", "de"], "de"],
  ["language", "pt", ["en", "pt-BR"], "pt-BR"],
  ["language", "de; Q=0.5, en; q=0.9", ["de", "en"], "en"],
  ["language", "fr", ["en"], undefined],
  ["language", "fr", [], undefined],
  ["charset", "ISO-8859-1, utf-8;q=0.5", ["utf-8", "iso-8859-1"], "iso-8859-1"],
  ["encoding", "gzip;q=0.5, br", ["gzip", "br"], "br"],
  ["encoding", undefined, ["gzip", "identity"], "identity"],
  ["encoding", "*;q=0", ["gzip", "identity"], undefined],
])("%s: %j among %j is %s", (kind, value, offered, expected) => {
  const varied: string[] = [];
  const ctx = {
    header: (name: string) => (name === HEADERS[kind].toLowerCase() ? value : undefined),
    vary: (name: string) => varied.push(name),
  };
  expect(negotiate[kind](ctx, offered)).toBe(expected);
  expect(varied).toEqual([HEADERS[kind]]);
});
