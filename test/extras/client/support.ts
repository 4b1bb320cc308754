import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import { createClient } from "zornica/client";
import { listen, testApi } from "../../support/server.js";

/** An API on a socket, and a client of it. */
export async function connected(apiOptions = {}, clientOptions = {}) {
  const { api, errors } = testApi(apiOptions);
  const baseUrl = await listen(api);
  return { api, errors, baseUrl, client: createClient({ baseUrl, ...clientOptions }) };
}

/** Gives a function that calls an operation with `input`, and resolves to what its handler received. */
export async function echo(path, input) {
  const { api, client } = await connected();
  let received;
  api.post(path, { input }, (given) => {
    received = given;
  });
  return async (call) => {
    const { problem } = await client.post(path, call);
    return problem ?? received;
  };
}

/** A client of a server that is not Zornica, as a proxy is not. */
export async function foreign(listener) {
  const server = createServer(listener);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return createClient({ baseUrl: `http://127.0.0.1:${server.address().port}` });
}
