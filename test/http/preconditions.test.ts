import { describe, expect, test } from "vitest";
import { evaluatePreconditions, type Validators, validatorHeaders } from "../../src/http/preconditions.js";

const lastModified = new Date("2021-11-06T08:49:37.900Z");
const CURRENT = { etag: "v1", lastModified };
const BEFORE = "Sat, 06 Nov 2021 08:49:36 GMT";
const SAME = "Sat, 06 Nov 2021 08:49:37 GMT";

describe("evaluatePreconditions", () => {
  test.each<[string, Record<string, string>, Validators | undefined, number | undefined]>([
    ["PUT", {}, CURRENT, undefined],
    ["PUT", { "if-match": '"v0", ,"v1"' }, CURRENT, undefined],
    ["PUT", { "if-match": '"v0"' }, CURRENT, 412],
    ["GET", { "if-match": '"v0"' }, CURRENT, 412],
    ["PUT", { "if-match": 'W/"v1"' }, CURRENT, 412],
    ["PUT", { "if-match": 'W/"v1"' }, { etag: 'W/"v1"' }, 412],
    ["PUT", { "if-match": '"a,b"' }, { etag: "a,b" }, undefined],
    ["PUT", { "if-match": '"a,b"' }, { etag: "a" }, 412],
    ["PUT", { "if-match": '"v1"' }, {}, 412],
    ["PUT", { "if-match": "*" }, {}, undefined],
    ["PUT", { "if-match": "*" }, undefined, 412],
    ...["v1", "", '"v1', '"v1" x', '"v1", x', '"v1""v1"', '*, "v1"'].map(
      (field): [string, Record<string, string>, Validators, number] => ["PUT", { "if-match": field }, CURRENT, 412],
    ),

    ["GET", { "if-none-match": '"v0", W/"v1"' }, CURRENT, 304],
    ["HEAD", { "if-none-match": '"v1"' }, { etag: 'W/"v1"' }, 304],
    ["GET", { "if-none-match": '"v0"' }, CURRENT, undefined],
    ["GET", { "if-none-match": "*" }, {}, 304],
    ["GET", { "if-none-match": "v1" }, CURRENT, undefined],
    ["PUT", { "if-none-match": "v1" }, CURRENT, 412],
    ["PUT", { "if-none-match": '"v1"' }, CURRENT, 412],
    ["PUT", { "if-none-match": '"v0"' }, CURRENT, undefined],
    ["PUT", { "if-none-match": "*" }, CURRENT, 412],
    ["PUT", { "if-none-match": "*" }, undefined, undefined],

    ["GET", { "if-modified-since": SAME }, CURRENT, 304],
    ["GET", { "if-modified-since": BEFORE }, CURRENT, undefined],
    ["GET", { "if-modified-since": SAME }, { etag: "v1" }, undefined],
    ["PUT", { "if-modified-since": SAME }, CURRENT, undefined],
    ["PUT", { "if-unmodified-since": SAME }, CURRENT, undefined],
    ["PUT", { "if-unmodified-since": BEFORE }, CURRENT, 412],
    ["PUT", { "if-unmodified-since": BEFORE }, undefined, undefined],

    ["PUT", { "if-match": '"v1"', "if-unmodified-since": BEFORE }, CURRENT, undefined],
    ["GET", { "if-none-match": '"v0"', "if-modified-since": SAME }, CURRENT, undefined],
    ["GET", { "if-none-match": '"v1"', "if-modified-since": BEFORE }, CURRENT, 304],
    ["GET", { "if-match": '"v0"', "if-none-match": '"v1"' }, CURRENT, 412],
    ["GET", { "if-unmodified-since": BEFORE, "if-none-match": '"v1"' }, CURRENT, 412],
    ["OPTIONS", { "if-match": '"v0"' }, CURRENT, undefined],
    ["GET", { "if-match": "*" }, undefined, undefined],
  ])("%s with %j on %j is %s", (method, headers, current, status) => {
    expect(evaluatePreconditions(method, (name) => headers[name], current)).toBe(status);
  });

  test.each([
    ["Saturday, 06-Nov-21 08:49:37 GMT", 304],
    ["Saturday, 06-Nov-21 08:49:36 GMT", undefined],
    ["Sunday, 06-Nov-94 08:49:37 GMT", undefined],
    ["Sat Nov  6 08:49:37 2021", 304],
    ["Sat Nov  6 08:49:36 2021", undefined],
    ["2030-01-01T00:00:00Z", undefined],
    ["Sat, 30 Feb 2030 00:00:00 GMT", undefined],
    ["Tue, 01 Jan 2030 24:00:00 GMT", undefined],
    [`${SAME}, ${SAME}`, undefined],
  ])("If-Modified-Since: %s is %s", (date, status) => {
    const header = (name: string) => (name === "if-modified-since" ? date : undefined);
    expect(evaluatePreconditions("GET", header, CURRENT)).toBe(status);
  });
});

describe("validatorHeaders", () => {
  test.each([
    [{}, {}],
    [CURRENT, { etag: '"v1"', "last-modified": SAME }],
    [{ etag: '"v1"' }, { etag: '"v1"' }],
    [{ etag: 'W/"v1"' }, { etag: 'W/"v1"' }],
  ])("%j", (validators, headers) => expect(validatorHeaders(validators)).toStrictEqual(headers));

  test.each(["", "a b", 'a"b', '"a', "W/a", "a\r\nx:y", '"a"\n', "Ж"])("refuses the tag %j", (etag) => {
    expect(() => validatorHeaders({ etag })).toThrow(/is not an entity tag/);
  });

  test("refuses an invalid date", () => {
    expect(() => validatorHeaders({ lastModified: new Date("never") })).toThrow(/valid Date/);
  });
});
