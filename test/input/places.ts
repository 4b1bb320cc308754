import { form } from "zornica";
import { testApi } from "../support/server.js";

export const PLACES = ["path", "query", "headers", "cookies", "URL-encoded form", "multipart form"];

/**
 * Declares `schema` in one place of an operation. Gives a function that sends texts there, as an object or as pairs, and
 * resolves to what the handler received, or to the status of a refusal. A path has the one parameter `v`.
 */
export function receiver(place, schema, options = {}) {
  const { api, send } = testApi(options);
  const key = place.endsWith("form") ? "body" : place;
  let received;
  api.post(place === "path" ? "/{v}" : "/", { input: { [key]: key === "body" ? form(schema) : schema } }, (input) => {
    received = input[key];
  });

  return async (texts, encode = encodeURIComponent) => {
    const pairs = Array.isArray(texts) ? texts : Object.entries(texts);
    const [path, init] = requestFor(place, pairs, encode);
    const { status } = await send(path, { method: "POST", ...init });
    return status === 204 ? received : status;
  };
}

function requestFor(place, pairs, encode) {
  switch (place) {
    case "path":
      return [`/${encode(pairs[0][1])}`];
    case "query":
      return [`/?${new URLSearchParams(pairs)}`];
    case "headers":
      return ["/", { headers: pairs }];
    case "cookies":
      return ["/", { headers: { cookie: pairs.map(([name, text]) => `${name}=${encode(text)}`).join("; ") } }];
    case "URL-encoded form":
      return ["/", { body: new URLSearchParams(pairs) }];
    default: {
      const body = new FormData();
      for (const [name, value] of pairs) body.append(name, value);
      return ["/", { body }];
    }
  }
}
