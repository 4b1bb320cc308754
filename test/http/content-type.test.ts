import { expect, test } from "vitest";
import { matchesMediaRange, parseContentType } from "../../src/http/content-type.js";

test.each([
  ["application/json", "application/json", {}],
  [" Application/JSON ; Charset=UTF-8 ", "application/json", { charset: "UTF-8" }],
  ["application/json;", "application/json", {}],
  ['text/plain;;a="x;\\"y";b=""', "text/plain", { a: 'x;"y', b: "" }],
  ["multipart/form-data; boundary=----=_Part/1", "multipart/form-data", { boundary: "----=_Part/1" }],
  ["text/plain; charset=utf-8; charset=utf-8", "text/plain", { charset: "utf-8" }],
  ["text/plain; constructor=a", "text/plain", { constructor: "a" }],
])("reads %s", (header, type, parameters) => {
  const parsed = parseContentType(header);
  expect([parsed?.type, Object.entries(parsed?.parameters ?? {})]).toEqual([type, Object.entries(parameters)]);
});

test.each([
  undefined,
  "",
  "json",
  "application/",
  "text/plain, application/json",
  "text/plain; charset",
  'text/plain; a="open',
  "text/plain; charset=utf-8; charset=utf-16",
  "text/plain\r\nx: y",
])("refuses %j", (header) => expect(parseContentType(header)).toBeUndefined());

test.each([
  ["*/*", "image/png", true],
  ["image/*", "image/png", true],
  ["Text/CSV; charset=utf-8", "text/csv", true],
  ["image/*", "imagery/png", false],
  ["image/png", "image/*", false],
  ["image/png", "image/pngx", false],
])("range %s against %s is %s", (range, type, expected) => expect(matchesMediaRange(range, type)).toBe(expected));
