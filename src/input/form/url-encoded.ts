import { decodeText } from "../../formats/text.js";
import { BAD_ESCAPE, badEscape, type Decode, urlDecoder } from "../text/escapes.js";
import { unescapeBytes } from "./bytes.js";

const decodeUtf8 = urlDecoder("form");
/** Escapes stand for UTF-8 under any Unicode charset: nothing escapes the bytes of UTF-16. */
const UNICODE = /^(?:utf|unicode|ucs)/i;

/** The text of a URL-encoded body. White space in a value is escaped, so any that ends a pair came from an editor. */
export function formText(bytes: Uint8Array, charset: string | undefined): string {
  const text = decodeText(bytes, charset).replace(/&[\r\n]+/g, "&");
  let end = text.length;
  while (end > 0 && " \t\r\n".includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** Decodes names and values, whose escapes are bytes of the declared charset. */
export function formDecoder(charset: string | undefined): Decode {
  if (charset === undefined || UNICODE.test(charset)) return decodeUtf8;
  // A whole ASCII run is decoded at once, as the second byte of a character may be a letter that needed no escape.
  const decodeRun = (run: string) => (run.includes("%") ? decodeText(unescapeBytes(run), charset) : run);
  return (text) => {
    if (BAD_ESCAPE.test(text)) throw badEscape("form");
    return text.replaceAll("+", " ").replace(/[ -~]+/g, decodeRun);
  };
}
