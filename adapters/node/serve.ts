import { once } from "node:events";
import { createServer, type Server as HttpServer } from "node:http";
import type { AddressInfo } from "node:net";
import { constants } from "node:os";
import { inspect } from "node:util";
import { checkKeys, wholeNumber } from "../../src/base/options.js";
import { type Api, attach } from "../../src/index.js";
import { fromNodeRequest } from "./request.js";
import { Shutdown, type ShutdownHooks } from "./shutdown.js";
import { closeOnSignals } from "./signals.js";
import { keepTicksFast } from "./ticks.js";
import { Traffic } from "./traffic.js";

interface ServeOptions extends ShutdownHooks {
  /** Default: 3000. With 0 the system picks one. */
  readonly port?: number | undefined;
  /** Default: every interface. */
  readonly hostname?: string | undefined;
  /** Closes the server and then ends the process on these signals; `true` means SIGTERM and SIGINT. Default: none. */
  readonly signals?: boolean | readonly NodeJS.Signals[];
  /** The milliseconds that requests get to finish when the server closes. Default: 10,000. */
  readonly deadline?: number;
  /** How long a client may take to send its headers. Default: 30,000. For the body, see `limits.bodyTimeoutMs`. */
  readonly headersTimeoutMs?: number;
  /** How long an idle connection stays open. Keep it above your load balancer's, often 60 s. Default: 72,000. */
  readonly keepAliveTimeoutMs?: number;
}

/**
 * A running server.
 *
 * @example
 * console.log(`Listening on ${server.url}`);
 * await server.close({ deadline: 5000 });
 */
export interface Server {
  /** With no trailing slash. */
  readonly url: string;
  /**
   * Stops accepting, ends event streams and idle connections, and waits for the requests in flight. Those still
   * running after `deadline` milliseconds are cut. A second call can bring the deadline forward.
   */
  close(options?: { readonly deadline?: number }): Promise<void>;
}

const KEYS = [
  ...["port", "hostname", "signals", "deadline", "beforeClose", "afterClose"],
  ...["headersTimeoutMs", "keepAliveTimeoutMs"],
];
/** A timer that is set for longer fires at once, and Node adds a second to the keep-alive time. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 2000;

/**
 * Serves an API on `node:http`.
 *
 * @example
 * const server = await serve(api, { port: 8080, signals: true, afterClose: () => database.end() });
 */
export async function serve(api: Api, options: ServeOptions = {}): Promise<Server> {
  const { port = 3000, hostname, deadline = 10_000, headersTimeoutMs = 30_000, keepAliveTimeoutMs = 72_000 } = options;
  checkServeOptions(options);
  const signals = signalList(options.signals);
  keepTicksFast();
  const traffic = new Traffic(attach(api), headersTimeoutMs);

  const server = createServer({
    headersTimeout: headersTimeoutMs,
    connectionsCheckingInterval: Math.ceil(headersTimeoutMs / 4),
    keepAliveTimeout: keepAliveTimeoutMs,
    // Node's one clock for a whole request would cut a long upload. Each operation's limits time its body.
    requestTimeout: 0,
  });
  server.on("connection", (socket) => traffic.add(socket));
  // With a listener here, Node leaves `100 Continue` to us but skips "request", which instrumentation hooks into.
  const waiting = new WeakSet<object>();
  server.on("checkContinue", (req, res) => {
    waiting.add(req);
    server.emit("request", req, res);
  });
  server.on("request", (req, res) => {
    const overrides = req.headers.expect !== undefined && waiting.has(req) ? { awaitsContinue: true } : undefined;
    traffic.answer(fromNodeRequest(req, res, overrides), req, res);
  });
  await listen(server, port, hostname);

  const shutdown = new Shutdown(server, traffic, options);
  const ignoreSignals = closeOnSignals(signals, shutdown, deadline);
  const host = !hostname || hostname === "0.0.0.0" || hostname === "::" ? "localhost" : hostname;
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close(given) {
      checkDeadline(given?.deadline);
      await shutdown.close(given?.deadline ?? deadline).finally(ignoreSignals);
    },
  };
}

async function listen(server: HttpServer, port: number, hostname: string | undefined): Promise<void> {
  try {
    await once(server.listen(port, hostname), "listening");
  } catch (cause) {
    const { code = "" } = cause as NodeJS.ErrnoException;
    const message = {
      EADDRINUSE: `Port ${port} is already in use. Stop the program that has it, or choose another port.`,
      EACCES: `This process may not listen on port ${port}. Those below 1024 need privileges; choose a higher one.`,
      EADDRNOTAVAIL: `${hostname} is not an address of this machine. Leave hostname out to listen on all of them.`,
      ENOTFOUND: `The hostname "${hostname}" is not known. Give a name or an address, with no scheme or port.`,
    }[code];
    throw message === undefined ? cause : Object.assign(new Error(message, { cause }), { code });
  }
}

function checkServeOptions(options: ServeOptions): void {
  checkKeys(options, KEYS, "serve");
  // Node would take text that is no number for the path of a socket, and create that.
  checkWhole("port", options.port, 0, 65_535);
  checkWhole("headersTimeoutMs", options.headersTimeoutMs, 1, LONGEST_TIMEOUT_MS);
  checkWhole("keepAliveTimeoutMs", options.keepAliveTimeoutMs, 1, LONGEST_TIMEOUT_MS);
  checkDeadline(options.deadline);
}

function checkWhole(name: string, value: number | undefined, least: number, most: number): void {
  const [wanted, holds] = wholeNumber(least, most);
  if (value === undefined || holds(value)) return;
  const hint = typeof value === "string" ? " Convert text with Number()." : "";
  throw new RangeError(`${name} must be ${wanted}; it is ${inspect(value)}.${hint}`);
}

function checkDeadline(deadline: number | undefined): void {
  if (deadline === undefined || (typeof deadline === "number" && deadline >= 0)) return;
  throw new RangeError(`deadline must be a number of milliseconds from 0 to Infinity; it is ${inspect(deadline)}.`);
}

function signalList(given: ServeOptions["signals"]): readonly NodeJS.Signals[] {
  const signals = given === true ? (["SIGTERM", "SIGINT"] as const) : [given || []].flat();
  const bad = signals.find((name) => !Object.hasOwn(constants.signals, name) || /KILL|STOP/.test(name));
  if (bad !== undefined) throw new Error(`${inspect(bad)} is not a signal that a process can handle, like "SIGTERM".`);
  return [...new Set(signals)];
}
