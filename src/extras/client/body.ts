import type { AnyCall, Styles } from "./call.js";
import { bracketed } from "./parameters.js";
import { isContainer, membersOf, plain, textOf, toJson } from "./values.js";

type Written = [body?: unknown, contentType?: string];

export function writeBody({ body, form, ndjson, raw, contentType, styles }: AnyCall): Written {
  if (form) return form instanceof FormData ? [form] : writeForm(plain(form, "form") as object, styles?.form);
  if (ndjson) return [writeLines(ndjson), "application/x-ndjson"];
  return body === undefined ? [raw, contentType] : [toJson(body, "body"), "application/json"];
}

/** Only an async iterable is streamed, because browsers stream a request over HTTP/2 alone, if at all. */
function writeLines(items: Iterable<unknown> | AsyncIterable<unknown>): string | ReadableStream {
  const line = (item: unknown): string => `${toJson(item, "ndjson")}\n`;
  if (Symbol.iterator in items) return [...items].map(line).join("");
  const iterator = items[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(new TextEncoder().encode(line(value)));
    },
    cancel: () => void iterator.return?.(),
  });
}

const holdsFile = (value: unknown): boolean =>
  isContainer(value) ? Object.values(value).some(holdsFile) : value instanceof Blob;

/** Multipart, which every form accepts. `FormData` would turn each LF of a text into CRLF, and cannot type a field. */
function writeForm(fields: object, styles: Styles = {}): Written {
  const boundary = crypto.getRandomValues(new Uint32Array(4)).join("");
  const quote = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;

  const parts = ([name, value]: [string, unknown]): (string | Blob)[] => {
    const part = (content: string | Blob, more = "") => [
      `--${boundary}\r\nContent-Disposition: form-data; name=${quote(name)}${more}\r\n\r\n`,
      content,
      "\r\n",
    ];
    if (value instanceof Blob) {
      return part(
        value,
        `; filename=${quote((value as File).name || "blob")}\r\nContent-Type: ${value.type || "application/octet-stream"}`,
      );
    }
    if (holdsFile(value)) return bracketed(name, value as object).flatMap(parts);
    return isContainer(value) || styles[name]?.style === "json"
      ? part(toJson(value, name), "\r\nContent-Type: application/json")
      : part(textOf(value));
  };
  return [
    new Blob([...membersOf(fields).flatMap(parts), `--${boundary}--\r\n`]),
    `multipart/form-data; boundary=${boundary}`,
  ];
}
