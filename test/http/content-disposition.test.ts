import fc from "fast-check";
import { expect, test } from "vitest";
import { contentDisposition } from "../../src/http/content-disposition.js";
import { seeded } from "../support/property.js";

test.each([
  ["my report; final.pdf", '; filename="my report; final.pdf"'],
  ["résumé.pdf", `; filename="resume.pdf"; filename*=UTF-8''r%C3%A9sum%C3%A9.pdf`],
  ["Я (1)'.txt", `; filename="_ (1)'.txt"; filename*=UTF-8''%D0%AF%20%281%29%27.txt`],
  ['a".txt', `; filename="a_.txt"; filename*=UTF-8''a%22.txt`],
  ["a%2Fb 5%", `; filename="a_2Fb 5%"; filename*=UTF-8''a%252Fb%205%25`],
  ["../../notes.txt", '; filename="notes.txt"'],
  ["C:\\Users\\a.txt", '; filename="a.txt"'],
  ["a\r\nSet-Cookie: b", '; filename="a__Set-Cookie: b"'],
  ["a\ud800.txt", '; filename="a_.txt"'],
  ["a\u202efdp.exe", '; filename="a_fdp.exe"'],
  ["..", ""],
  ["folder/", ""],
])("%j", (name, parameters) => expect(contentDisposition(name)).toBe(`attachment${parameters}`));

test("inline", () => expect(contentDisposition("a.png", { inline: true })).toBe('inline; filename="a.png"'));

test("any name gives one well-formed ASCII header with no path in it", () => {
  const unit = fc.oneof(
    fc.constantFrom(...'"\\/;%\r\n\0 .／'),
    fc.nat(0xffff).map((code) => String.fromCharCode(code)),
  );
  const property = fc.property(fc.string({ unit }), (name) => {
    const header = contentDisposition(name);
    expect(header).toMatch(/^attachment(; filename="[ !#-.0-[\]-~]+"(; filename\*=UTF-8''[\w.!~%-]+)?)?$/);
    expect(header.split("UTF-8''")[1] ?? "").not.toMatch(/%(2F|5C|0.)/);
  });
  fc.assert(property, seeded(1000));
});
