import { concat } from "../base/concat.js";
import { problem } from "../http/problem.js";

/** Enough bytes to tell every byte-order mark, and unmarked UTF-16 and UTF-32, apart. */
const HEAD_BYTES = 4;

/** Shared safely: a call without `stream` starts afresh, even after one that threw. It drops a byte-order mark. */
const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Decodes a whole body. A byte-order mark wins over `charset`; with neither, the text is UTF-8. */
export function decodeText(bytes: Uint8Array, charset: string | undefined): string {
  const encoding = chooseEncoding(bytes, charset);
  if (encoding !== "utf-8") {
    const decoder = new StrictDecoder(encoding);
    return decoder.write(bytes) + decoder.end();
  }
  try {
    return UTF8.decode(bytes);
  } catch (cause) {
    throw invalidBytes(encoding, cause);
  }
}

/** Decodes as {@link decodeText} does, wherever the chunks are cut. No piece is empty or ends inside a character. */
export async function* decodeTextStream(
  chunks: AsyncIterable<Uint8Array>,
  charset: string | undefined,
): AsyncGenerator<string> {
  let decoder: StrictDecoder | undefined;
  let head: Uint8Array = new Uint8Array(0);
  for await (let chunk of chunks) {
    if (!decoder) {
      head = chunk = concat([head, chunk]);
      if (head.length < HEAD_BYTES) continue;
      decoder = new StrictDecoder(chooseEncoding(head, charset));
    }
    const text = decoder.write(chunk);
    if (text) yield text;
  }
  const rest = decoder ? decoder.end() : decodeText(head, charset);
  if (rest) yield rest;
}

function chooseEncoding(bytes: Uint8Array, charset: string | undefined): string {
  const a = bytes[0];
  const b = bytes[1];
  const c = bytes[2];
  const d = bytes[3];
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe && c === 0 && d === 0) throw utf32();
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) throw utf32();
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";

  if (charset !== undefined) {
    // "utf-16" leaves the byte order open. Text that starts with an ASCII character shows it.
    if (charset.toLowerCase() === "utf-16" && a === 0) return "utf-16be";
    const declared = encodingNamed(charset);
    if (declared !== "utf-8") return declared;
  }
  // Unmarked UTF-16 and UTF-32 are often valid UTF-8, and would pass as text with a NUL between its letters.
  if (d === 0 || a === 0) {
    if (b === 0 && c === 0 && (a === 0) !== (d === 0)) throw utf32();
    if (a === 0 ? b && c === 0 && d : b === 0 && c) {
      throw problem(400, "The body looks like UTF-16 with no byte-order mark. Send UTF-8, or declare charset=utf-16.");
    }
  }
  return "utf-8";
}

function encodingNamed(charset: string): string {
  if (charset === "utf-8" || charset === "UTF-8") return "utf-8";
  try {
    return new TextDecoder(charset).encoding;
  } catch (cause) {
    const name = /^[\w.:-]{1,40}$/.test(charset) ? `The charset "${charset}"` : "The declared charset";
    throw problem(415, `${name} is not supported. Send UTF-8.`, { cause });
  }
}

/** Throws a problem where a plain decoder would write a replacement character. */
class StrictDecoder {
  readonly #decoder: TextDecoder;

  constructor(encoding: string) {
    this.#decoder = new TextDecoder(encoding, { fatal: true });
  }

  /** Always in `stream` mode: without it Node 20 reads windows-1252 as ISO-8859-1, and loses the euro sign. */
  write(bytes: Uint8Array): string {
    return this.#decode(bytes, true);
  }

  end(): string {
    return this.#decode(new Uint8Array(0), false);
  }

  #decode(bytes: Uint8Array, stream: boolean): string {
    try {
      return this.#decoder.decode(bytes, { stream });
    } catch (cause) {
      throw invalidBytes(this.#decoder.encoding, cause);
    }
  }
}

function invalidBytes(encoding: string, cause: unknown) {
  const remedy = "Send UTF-8, or name the real encoding in the charset parameter of Content-Type.";
  return problem(400, `The body is not valid ${encoding.toUpperCase()}. ${remedy}`, { cause });
}

function utf32() {
  return problem(415, "The body is UTF-32, which is not supported. Send UTF-8.");
}
