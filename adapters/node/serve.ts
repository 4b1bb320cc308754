import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type Api, attach } from "../../src/index.js";
import { answer } from "./listener.js";
import { fromNodeRequest } from "./request.js";

interface ServeOptions {
  /** Default: 3000. With 0 the system picks one. */
  readonly port?: number;
  /** Default: every interface. */
  readonly hostname?: string;
}

/**
 * A running server.
 *
 * @example
 * console.log(`Listening on ${server.url}`);
 */
export interface Server {
  /** With no trailing slash. */
  readonly url: string;
  close(): Promise<void>;
}

/**
 * Serves an API on `node:http`.
 *
 * @example
 * const server = await serve(api, { port: 8080 });
 */
export async function serve(api: Api, { port = 3000, hostname }: ServeOptions = {}): Promise<Server> {
  const attachment = attach(api);
  const server = createServer((req, res) => answer(attachment, fromNodeRequest(req, res), req, res));
  server.on("checkContinue", (req, res) =>
    answer(attachment, fromNodeRequest(req, res, { awaitsContinue: true }), req, res),
  );
  await once(server.listen(port, hostname), "listening");

  const host = hostname === undefined || hostname === "0.0.0.0" || hostname === "::" ? "localhost" : hostname;
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
