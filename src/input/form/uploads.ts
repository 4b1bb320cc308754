import { concat } from "../../base/concat.js";
import { decodeText } from "../../formats/text.js";
import type { ContentType } from "../../http/content-type.js";
import type { Pair } from "../text/escapes.js";
import type { Upload } from "../text/tree.js";
import { END_OF_PART, MultipartParser } from "./multipart.js";
import { mediaTypeOf, type PartHead } from "./part-head.js";

/** Splits a whole multipart body into its named parts. */
export function splitUploads(bytes: Uint8Array, contentType: ContentType, maxParts: number): Pair<Upload>[] {
  const parser = new MultipartParser(contentType, maxParts);
  const parts: { head: PartHead; pieces: Uint8Array[] }[] = [];
  for (const event of parser.push(bytes)) {
    if (event instanceof Uint8Array) parts.at(-1)?.pieces.push(event);
    else if (event !== END_OF_PART) parts.push({ head: event, pieces: [] });
  }
  parser.end();
  // RFC 7578, section 4.6: a field of this name gives the charset of the parts that declare none.
  const marker = parts.find(({ head }) => head.name === "_charset_");
  const charset = (marker && decodeText(concat(marker.pieces), undefined)) || contentType.parameters.charset;
  return parts.map(({ head, pieces }) => [head.name, toUpload(head, concat(pieces), head.charset ?? charset)]);
}

/** Text is decoded, and a file made, only when the schema asks: a part that nobody declared costs and breaks nothing. */
function toUpload(head: PartHead, bytes: Uint8Array, charset: string | undefined): Upload {
  const isBlank = bytes.length === 0 && !head.filename;
  let text: string | undefined;
  let file: File | undefined;
  return {
    isFile: head.filename !== undefined && !isBlank,
    isBlank,
    type: head.type,
    text: () => (text ??= decodeText(bytes, charset)),
    file: () =>
      (file ??= new File([bytes as Uint8Array<ArrayBuffer>], head.filename ?? "", { type: mediaTypeOf(head) })),
  };
}
