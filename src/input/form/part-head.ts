import { decodeText } from "../../formats/text.js";
import { parseContentType } from "../../http/content-type.js";
import { problem } from "../../http/problem.js";
import { BAD_ESCAPE } from "../text/escapes.js";
import { unescapeBytes } from "./bytes.js";

/** What the headers of a part say. */
export interface PartHead {
  readonly name: string;
  /** Without any directory. Empty for a file input that was left blank. */
  readonly filename: string | undefined;
  /** In lower case, without parameters. */
  readonly type: string | undefined;
  readonly charset: string | undefined;
}

const UTF8 = new TextDecoder("utf-8", { fatal: true });
const FORM_DATA = /^form-data[ \t]*/i;
/** Some clients escape a quote with a backslash, and browsers escape neither: `"a\"` at the end is a whole value. */
const PARAMETER = /;[ \t]*(?:([^\s=;]+)[ \t]*=(?:[ \t]*"((?:[^"\\]|\\.)*\\?)"[ \t]*|([^";]*)))?(?=;|$)/sy;
const EXTENDED_VALUE = /^(utf-8|iso-8859-1)'[^']*'([!-~]*)$/i;
const PLAIN_TRANSFER = /^(?:7bit|8bit|binary)$/i;

/** Reads the header block of a part. Throws a 400 that names what is wrong with it. */
export function parsePartHead(block: Uint8Array): PartHead {
  const headers = parseHeaders(block);
  const parameters = parseDisposition(headers.get("content-disposition") ?? "");
  const name = parameter(parameters, "name");
  if (name === undefined) throw malformed(`has no Content-Disposition of the form: form-data; name="…"`);
  if (!PLAIN_TRANSFER.test(headers.get("content-transfer-encoding") ?? "binary")) {
    throw malformed("has a Content-Transfer-Encoding, which HTTP does not use. Send the bytes as they are");
  }
  const typeHeader = headers.get("content-type") || undefined;
  const contentType = parseContentType(typeHeader);
  if (typeHeader && !contentType) throw malformed("has a malformed Content-Type");
  const path = parameter(parameters, "filename");
  const filename = path?.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
  return { name, filename, type: contentType?.type, charset: contentType?.parameters.charset };
}

/** The media type of a part, with RFC 7578's defaults. */
export function mediaTypeOf({ type, filename }: PartHead): string {
  return type ?? (filename === undefined ? "text/plain" : "application/octet-stream");
}

function malformed(reason: string) {
  return problem(400, `A part of the multipart body ${reason}.`);
}

function parseHeaders(block: Uint8Array): Map<string, string> {
  let text: string;
  try {
    text = UTF8.decode(block);
  } catch {
    throw malformed("has headers that are not valid UTF-8");
  }
  const headers = new Map<string, string>();
  for (const line of text.replace(/\r?\n[ \t]+/g, " ").split(/\r?\n/)) {
    if (line === "") continue;
    const colon = line.indexOf(":");
    if (colon < 1) throw malformed("has a header line with no colon. An empty line must come before the content");
    const name = line.slice(0, colon).trim().toLowerCase();
    // With two, a proxy and this server could each see a different field.
    if (name.startsWith("content-") && headers.has(name)) throw malformed("repeats a header");
    headers.set(name, line.slice(colon + 1).trim());
  }
  return headers;
}

function parseDisposition(header: string): Map<string, string> {
  const parameters = new Map<string, string>();
  const start = FORM_DATA.exec(header)?.[0].length;
  if (start === undefined) return parameters;
  PARAMETER.lastIndex = start;
  while (PARAMETER.lastIndex < header.length) {
    const match = PARAMETER.exec(header);
    const name = match?.[1]?.toLowerCase();
    if (!match || (name !== undefined && parameters.has(name))) throw malformed("has a malformed Content-Disposition");
    if (name !== undefined) parameters.set(name, match[2]?.replace(/\\(["\\])/g, "$1") ?? match[3]?.trim() ?? "");
  }
  return parameters;
}

/** RFC 8187's `name*` wins over `name`, in which browsers escape only a quote, CR and LF. */
function parameter(parameters: ReadonlyMap<string, string>, name: string): string | undefined {
  const extended = parameters.get(`${name}*`);
  if (extended === undefined) return parameters.get(name)?.replace(/%(?:22|0D|0A)/g, decodeURIComponent);
  const [, charset, text] = EXTENDED_VALUE.exec(extended) ?? [];
  if (text === undefined || BAD_ESCAPE.test(text)) throw malformed(`has a ${name}* that is not of the form UTF-8''…`);
  return decodeText(unescapeBytes(text), charset);
}
