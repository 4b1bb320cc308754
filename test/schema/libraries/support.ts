import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import { testApi } from "../../support/server.js";

export const valibot = (schema) => toStandardJsonSchema(schema);

export const WRITE_ONLY = { writeOnly: true } as never;
export const READ_ONLY = { readOnly: true } as never;
export const writeOnly = v.metadata({ writeOnly: true });
export const readOnly = v.metadata({ readOnly: true });

export const same = (value) => value;

/** The response of an operation whose handler returns `value` for `output`. */
export async function respond(output, value) {
  const { api, send, errors } = testApi();
  api.get("/", { output }, () => value);
  const response = await send("/");
  const text = await response.text();
  return { status: response.status, body: text ? JSON.parse(text) : undefined, errors };
}

/** Posts `json` to an operation that reads it by `body`. `received` is what the handler got. */
export async function post(body, json) {
  const { api, send, errors } = testApi();
  let received: unknown;
  api.post("/", { input: { body } }, (input) => {
    received = input.body;
  });
  const headers = { "content-type": "application/json" };
  const { status } = await send("/", { method: "POST", headers, body: JSON.stringify(json) });
  return { status, received, errors };
}

/** What a handler gets for `?search`, or the status if it does not run. */
export async function readQuery(query, search) {
  const { api, send } = testApi();
  let received: unknown;
  api.get("/", { input: { query } }, (input) => {
    received = input.query;
  });
  const { status } = await send(`/?${search}`);
  return received ?? status;
}

/** The document of an API that reads `body`, and sends `output` if one is given. */
export function documentOf(body, output?) {
  const { api } = testApi();
  api.post("/", { input: { body }, output }, () => undefined);
  const { document } = api.openapi();
  const request = document.paths["/"].post.requestBody.content["application/json"].schema;
  return { request, schemas: document.components?.schemas, text: JSON.stringify(document) };
}
