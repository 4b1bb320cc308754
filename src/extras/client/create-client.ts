import type { Schema } from "../../schema/contract.js";
import { writeBody } from "./body.js";
import type { AnyCall, Values } from "./call.js";
import { writeCookies, writeHeaders, writePath, writeQuery } from "./parameters.js";
import { readResult } from "./read.js";
import type { Client } from "./routes.js";
import { plain, refuse } from "./values.js";

type HeaderList = RequestInit["headers"];

/**
 * What {@link createClient} takes.
 *
 * @example
 * const options: ClientOptions = { baseUrl: "/api", headers: async () => ({ authorization: await token() }) };
 */
export interface ClientOptions {
  /** Where the API's paths start, with any mount or version prefix. In a browser it may be relative. */
  readonly baseUrl: string;
  /** Default: the global `fetch`. */
  readonly fetch?: (request: Request) => Response | Promise<Response>;
  /** Sent with every call, unless the call has a header of the same name. A function is asked each time. */
  readonly headers?: HeaderList | (() => HeaderList | Promise<HeaderList>);
}

/**
 * Makes a client from the types of operations alone. An error status is a result; only a call that cannot be written,
 * a network failure, an abort and a `ResponseError` reject.
 *
 * @example
 * import type * as operations from "./api.js";
 *
 * const client = createClient<typeof operations>({ baseUrl: "https://api.example.com" });
 * const result = await client.get("/users/{id}", { path: { id: 7 } });
 * console.log(result.ok ? result.body.name : result.problem.title);
 */
export function createClient<Operations, ErrorModel extends Schema = Schema>(
  options: ClientOptions,
): Client<Operations, ErrorModel> {
  return Object.fromEntries(
    ["get", "post", "put", "patch", "delete", "head", "options"].map((verb) => [
      verb,
      async (template: string, call: AnyCall = {}) => {
        const request = await writeRequest(options, verb.toUpperCase(), template, call);
        return readResult(await (options.fetch ?? fetch)(request), request, call.read);
      },
    ]),
  ) as never;
}

async function writeRequest(options: ClientOptions, method: string, template: string, call: AnyCall): Promise<Request> {
  const { baseUrl, headers: shared } = options;
  const { styles = {} } = call;
  const values = (place: "path" | "query" | "headers" | "cookies") => plain(call[place] ?? {}, place) as Values;
  if (/[?#]/.test(baseUrl)) refuse("baseUrl", 'it holds "?" or "#"');

  const path = writePath(template, values("path"), styles.path);
  const query = writeQuery(values("query"), styles.query);
  const headers = new Headers(typeof shared === "function" ? await shared() : shared);
  // JSON even where the API's default format is another. The rest is for streams and files.
  if (!headers.has("accept")) headers.set("accept", "application/json, */*;q=0.1");
  const [body, contentType] = writeBody(call);
  // The client's own Content-Type must not describe a body that it was not meant for.
  headers.delete("content-type");
  if (contentType) headers.set("content-type", contentType);
  writeHeaders(headers, values("headers"), styles.headers);
  writeCookies(headers, values("cookies"), styles.cookies);

  return new Request(baseUrl.replace(/\/$/, "") + path + (query && `?${query}`), {
    ...call,
    method,
    headers,
    body,
    duplex: "half",
  } as RequestInit);
}
