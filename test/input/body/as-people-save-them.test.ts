import { describe, expect, test } from "vitest";
import { api } from "../../../examples/validation/api.js";
import { inPieces, post } from "./support.js";

const booking = { room: "Rila", host: "Zoë Müller", from: "2026-03-01", until: "2026-03-02" };
const line = JSON.stringify(booking);
const BOOK = "/floors/1/bookings";
const KINDS = {
  JSON: [BOOK, "application/json", `${JSON.stringify(booking, null, 2)}\n`],
  NDJSON: ["/bookings/check", "application/x-ndjson", `${line}\n${line}\n`],
  form: [
    BOOK,
    "application/x-www-form-urlencoded",
    "room=Rila&host=Zoë+M%C3%BCller&from=2026-03-01&until=2026-03-02\n",
  ],
};
const utf16 = (text) => Buffer.from(text, "utf16le");

/** Sends a byte at a time, so that every mark, character and line end is cut. */
async function answer([path, type], saved, parameters = "") {
  const body = inPieces([...Buffer.from(saved)].map((byte) => [byte]));
  return (await api.fetch(new Request(`http://localhost${path}`, post(type + parameters, body)))).json();
}

describe.each(Object.entries(KINDS))("%s", (_, kind) => {
  const clean = kind[2];

  test.each([
    ["as it is", clean],
    ["with a byte-order mark", `\ufeff${clean}`],
    ["with CRLF", clean.replaceAll("\n", "\r\n")],
    ["with no last newline", clean.trimEnd()],
    ["with blank lines at its end", `${clean}\r\n\n`],
    ["by Windows PowerShell", utf16(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
    ["in big-endian UTF-16", utf16(`\ufeff${clean}`).swap16()],
    ["in UTF-16 but labelled UTF-8", utf16(`\ufeff${clean}`), "; charset=utf-8"],
    ["in a declared code page", Buffer.from(clean.replace("%C3%BC", "%FC"), "latin1"), "; charset=windows-1252"],
  ])("saved %s is read", async (_, saved, parameters) => {
    const { booking, hosts = [booking.host, booking.host] } = await answer(kind, saved, parameters);
    expect(hosts).toEqual(["Zoë Müller", "Zoë Müller"]);
  });

  test.each([
    ["in an undeclared code page", Buffer.from(clean, "latin1"), /not valid UTF-8.*charset/],
    ["in UTF-16 with no mark", utf16(clean), /looks like UTF-16/],
    ["in UTF-16 and cut short", utf16(`\ufeff${clean}`).subarray(0, -1), /not valid UTF-16/],
  ])("saved %s is refused with the cause", async (_, saved, cause) => {
    expect(await answer(kind, saved)).toMatchObject({ status: 400, detail: expect.stringMatching(cause) });
  });
});

test.each([
  ["JSON", "a trailing comma", '{\n  "room": "Rila",\n}', /line 3, column 1: expected a name/],
  ["JSON", "a comment", `// exported\n${line}`, /line 1, column 1/],
  ["JSON", "a Markdown fence", `\`\`\`json\n${line}\n\`\`\``, /line 1, column 1/],
  ["NDJSON", "a trailing comma", `${line}\n${line.replace("}", ",}")}`, /body\[1\].*expected a name/],
  ["NDJSON", "lines that end in CR", `${line}\r${line}\r`, /lines end in LF or CRLF/],
  ["NDJSON", "an indented array", JSON.stringify([booking], null, 2), /one whole value on each line/],
])("%s with %s is refused with the place", async (name, _, saved, cause) => {
  expect(await answer(KINDS[name], saved)).toMatchObject({ status: 400, detail: expect.stringMatching(cause) });
});

test("a date in a local form is refused with the form wanted", async () => {
  const { errors } = await answer(KINDS.NDJSON, `${line}\n${line.replace("2026-03-01", "01.03.2026")}`);
  expect(errors).toMatchObject([{ location: "body[1].from", message: expect.stringContaining("2026-03-01") }]);
});
