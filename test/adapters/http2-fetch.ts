import { once } from "node:events";
import { connect, constants } from "node:http2";
import { Readable } from "node:stream";

/** `fetch` over one HTTP/2 session, which Node's own does not speak. */
export function http2Client(url, options = {}) {
  const session = connect(url, options).on("error", () => {});
  const fetch = async (request) => {
    const { pathname, search } = new URL(request.url);
    const head = { ...Object.fromEntries(request.headers), ":method": request.method, ":path": pathname + search };
    const stream = session.request(head, { endStream: request.body === null }).on("error", () => {});
    // `close` would first end the upload, which the server would rightly take for a complete one.
    request.signal.addEventListener("abort", () => stream.destroy(new Error("The client left.")));
    if (request.body !== null) Readable.fromWeb(request.body).pipe(stream);

    const [{ ":status": status, ...fields }] = await once(stream, "response");
    const headers = Object.entries(fields).flatMap(([name, value]) => [value].flat().map((line) => [name, line]));
    async function* chunks() {
      yield* stream.iterator({ destroyOnReturn: false });
      if (stream.rstCode > constants.NGHTTP2_NO_ERROR) throw new Error("The stream was reset.");
    }
    return new Response([204, 304].includes(status) ? null : ReadableStream.from(chunks()), { status, headers });
  };
  return { fetch, close: () => session.destroy() };
}
