import type { EncodingPropertyObject } from "openapi3-ts/oas31";
import type { SchemaDescription } from "../../../openapi/schema-description.js";
import type { ContentType } from "../../http/content-type.js";
import type { Limits } from "../../http/limits.js";
import type { FieldError } from "../../http/problem.js";
import { splitPairs, verbatim } from "../text/escapes.js";
import { fieldsOf } from "../text/fields.js";
import { compilePairReader } from "../text/read-pairs.js";
import type { Revision } from "../text/revision.js";
import { holdsFile } from "../text/shape.js";
import { encodingOf } from "./encoding.js";
import { refuseMislabelled } from "./mislabelled.js";
import { splitUploads } from "./uploads.js";
import { formDecoder, formText } from "./url-encoded.js";

export { readParts } from "./parts.js";

const URL_ENCODED = "application/x-www-form-urlencoded";
export const MULTIPART = "multipart/form-data";

/** A form body. One declaration drives the reader and the document. */
export interface Form {
  /** Only multipart where the form holds files. */
  readonly mediaTypes: string[];
  /** The `encoding` of OpenAPI's Media Type Object. */
  encoding(mediaType: string): Record<string, EncodingPropertyObject> | undefined;
  /** The candidate value for the schema to validate. Throws a problem for a body that is not a form. */
  read(
    bytes: Uint8Array,
    contentType: ContentType,
    addError: (error: FieldError) => void,
    revision?: Revision,
  ): unknown;
}

/**
 * Compiles the form that an object schema declares. Throws, with the remedy, for a bad declaration. `strict`
 * refuses fields that are not declared.
 */
export function compileForm(description: SchemaDescription, limits: Limits, strict = false): Form {
  const set = fieldsOf("body", description);
  // `_charset_` names the encoding of the form, and is none of its data.
  const readPairs = compilePairReader(set, { limits, strict, allowed: strict && !set.rest ? ["_charset_"] : [] });
  return {
    mediaTypes: holdsFile(set.shape) ? [MULTIPART] : [URL_ENCODED, MULTIPART],
    encoding: (mediaType) => encodingOf(set.fields, mediaType === MULTIPART),
    read(bytes, contentType, addError, revision) {
      if (contentType.type === MULTIPART) {
        return readPairs(splitUploads(bytes, contentType, limits.fields), verbatim, { addError }, revision);
      }
      const { charset } = contentType.parameters;
      const decode = formDecoder(charset);
      const text = formText(bytes, charset);
      refuseMislabelled(text, set.fields);
      return readPairs(splitPairs(text, decode), decode, { addError }, revision);
    },
  };
}
