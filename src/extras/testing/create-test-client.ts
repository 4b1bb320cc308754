import { warnOfUnknownKeys } from "../../base/options.js";
import { isStream } from "../../http/reply.js";
import type { Api } from "../../index.js";
import type { Schema } from "../../schema/contract.js";
import { type Client, type ClientOptions, createClient } from "../client/index.js";
import { checkItem, checkResponse } from "./check.js";
import { ContractError } from "./contract-error.js";
import { locate } from "./locate.js";
import { askForVersion, versionNamedBy } from "./versions.js";

/**
 * What {@link createTestClient} takes beside the API.
 *
 * @example
 * const admin = createTestClient<typeof operations>(api, { headers: { authorization: "Bearer admin" } });
 */
export interface TestClientOptions extends Pick<ClientOptions, "headers"> {
  /** The version to ask for, and to check responses by. Default: the one that `api.openapi()` describes. */
  readonly apiVersion?: string;
}

type Call = { readonly read?: unknown } | undefined;
type Verb = (path: string, call: Call) => Promise<{ readonly body: unknown }>;

const BASE_URL = "http://localhost";

/**
 * The client of `zornica/client`, calling `api` in process. A response that the API's document does not allow rejects
 * with a {@link ContractError}; an item of a stream throws one from the loop. Needs `ajv` and `ajv-formats`.
 *
 * @example
 * import * as operations from "./api.js";
 *
 * const client = createTestClient<typeof operations>(operations.api);
 * expect((await client.get("/users/{id}", { path: { id: 1 } })).status).toBe(200);
 */
export function createTestClient<Operations, ErrorModel extends Schema = Schema>(
  api: Api,
  options: TestClientOptions = {},
): Client<Operations, ErrorModel> {
  if (typeof api?.openapi !== "function") throw new TypeError("createTestClient takes what createApi returns.");
  warnOfUnknownKeys("createTestClient", options, ["headers", "apiVersion"]);
  const verbs = Object.keys(createClient({ baseUrl: BASE_URL }));
  return Object.fromEntries(
    verbs.map((verb) => [verb, (path: string, call: Call) => checkedCall(api, options, verb, path, call)]),
  ) as never;
}

async function checkedCall(api: Api, options: TestClientOptions, verb: string, path: string, call: Call) {
  const { apiVersion, headers } = options;
  const method = verb.toUpperCase();
  const raw = call?.read !== undefined;
  let judgeItem: (item: unknown, index: number) => void = () => {};

  const fetch = async (request: Request): Promise<Response> => {
    const assumed = await locate(api, method, path, apiVersion);
    // Leave a call that names its own version alone. For an unknown version, any document describes the 400.
    const named = versionNamedBy(request, assumed);
    const { operation } = named === undefined ? assumed : await locate(api, method, path, named).catch(() => assumed);
    const asking = apiVersion === undefined || named !== undefined ? request : askForVersion(request, assumed);
    const response = await untilAborted(request.signal, () => api.fetch(asking));

    const demand = (mismatches: readonly string[]): void => {
      if (mismatches.length > 0) throw new ContractError(`${method} ${path}`, mismatches, response);
    };
    const { mismatches, schema } = await checkResponse(operation, { method, response, raw });
    // Nobody will read this body, and its producer must not be left waiting.
    if (mismatches.length > 0) response.body?.cancel().catch(() => {});
    demand(mismatches);
    if (schema !== undefined) judgeItem = (item, index) => demand(checkItem(schema, item, index));
    return response;
  };

  const client = createClient({ baseUrl: BASE_URL, fetch, headers }) as unknown as Record<string, Verb>;
  const result = await (client[verb] as Verb)(path, call);
  return raw || !isStream(result.body) ? result : { ...result, body: checked(result.body, judgeItem) };
}

/** `fetch` rejects on an abort without waiting for the server, and so must this. */
function untilAborted<T>(signal: AbortSignal, start: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason), { once: true });
    start().then(resolve, reject);
  });
}

async function* checked(items: AsyncIterable<unknown>, judge: (item: unknown, index: number) => void) {
  let index = 0;
  for await (const item of items) {
    judge(item, index++);
    yield item;
  }
}
