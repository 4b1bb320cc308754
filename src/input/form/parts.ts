import { concat } from "../../base/concat.js";
import type { FormPart } from "../../bodies/form-part.js";
import { decodeText } from "../../formats/text.js";
import type { ContentType } from "../../http/content-type.js";
import type { Limits } from "../../http/limits.js";
import { problem } from "../../http/problem.js";
import { END_OF_PART, type MultipartEvent, MultipartParser } from "./multipart.js";
import { mediaTypeOf, type PartHead } from "./part-head.js";

/** Yields the parts of a multipart body. A chunk is pulled only when the consumer needs it, so memory stays flat. */
export async function* readParts(
  chunks: AsyncIterable<Uint8Array>,
  contentType: ContentType,
  limits: Limits,
): AsyncGenerator<FormPart> {
  const events = parseChunks(chunks, new MultipartParser(contentType, limits.fields));
  let current: PartHead | undefined;
  let failure: { error: unknown } | undefined;

  /** A failure is thrown to every later reader too, or a handler that caught it would see a clean end. */
  async function next(): Promise<MultipartEvent | undefined> {
    try {
      const { done, value } = await events.next();
      if (!done) return value;
    } catch (error) {
      failure = { error };
    }
    if (failure) throw failure.error;
    return undefined;
  }

  async function* contentOf(head: PartHead): AsyncGenerator<Uint8Array> {
    while (current === head) {
      const event = await next();
      if (event === END_OF_PART) return;
      if (event instanceof Uint8Array) yield event;
      else break;
    }
    throw new Error("A form part was read after the loop over the parts had moved on. Await it inside the loop.");
  }

  try {
    for (let event = await next(); event !== undefined; event = await next()) {
      if (event === END_OF_PART || event instanceof Uint8Array) continue;
      current = event;
      yield toPart(event, contentOf(event), event.charset ?? contentType.parameters.charset, limits.itemBytes);
      current = undefined;
    }
  } finally {
    current = undefined;
    await events.return();
  }
}

async function* parseChunks(
  chunks: AsyncIterable<Uint8Array>,
  parser: MultipartParser,
): AsyncGenerator<MultipartEvent, void> {
  for await (const chunk of chunks) yield* parser.push(chunk);
  parser.end();
}

function toPart(
  head: PartHead,
  content: AsyncIterator<Uint8Array>,
  charset: string | undefined,
  most: number,
): FormPart {
  let taken = false;
  const part: FormPart = {
    name: head.name,
    filename: head.filename,
    type: mediaTypeOf(head),
    [Symbol.asyncIterator]() {
      if (taken) throw new Error("A form part can be read only once. Keep the result of the first read.");
      taken = true;
      return content;
    },
    async bytes() {
      const pieces: Uint8Array[] = [];
      let size = 0;
      for await (const piece of part) {
        size += piece.length;
        if (size > most) throw problem(413, `A part of the form is larger than ${most} bytes.`);
        // A copy, so that a small field does not keep the whole chunk that it came in.
        pieces.push(new Uint8Array(piece));
      }
      return concat(pieces);
    },
    text: async () => decodeText(await part.bytes(), charset),
  };
  return part;
}
