import { type Api, createApi, type FieldError } from "../../../index.js";

interface Served {
  /** The origin, without the prefix or a trailing slash. */
  readonly url: string;
  /** How to send a request. Default: the global `fetch`. It must not follow redirects. */
  readonly fetch?: (request: Request) => Response | Promise<Response>;
  /** Must also end connections that are still open. */
  close(): unknown;
}

/**
 * Serves an API through the adapter under test, below `prefix`, which is "" for most cases.
 *
 * @example
 * const host: ConformanceHost = async (api, { prefix }) => {
 *   const server = createServer(listener(api, { prefix })).listen(0, "127.0.0.1");
 *   await once(server, "listening");
 *   return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
 * };
 */
export type ConformanceHost = (api: Api, options: { readonly prefix: string }) => Served | Promise<Served>;

/**
 * One check of an adapter. `run` rejects with what was wrong, or after `timeoutMs` (default 20,000) if it hangs.
 *
 * @example
 * await conformanceCases[0].run(host);
 */
export interface ConformanceCase {
  /** Unique, and led by its topic: `bodies: …`. */
  readonly name: string;
  readonly run: (host: ConformanceHost, options?: { readonly timeoutMs?: number }) => Promise<void>;
}

/** A response that has been read to its end. */
export interface Answer {
  /** The request, for failure messages. */
  readonly label: string;
  readonly status: number;
  readonly headers: Headers;
  readonly bytes: Uint8Array;
  readonly text: string;
}

export interface ProblemBody {
  readonly status: number;
  readonly detail: string;
  readonly errors?: readonly FieldError[];
}

/** What a case works with. The API is served when the first request is sent, so declare everything before that. */
interface Scene {
  readonly api: Api;
  /** What `onError` was told. */
  readonly errors: unknown[];
  readonly origin: () => Promise<string>;
  /** Gives the response as soon as its headers arrive. */
  readonly open: (path: string, init?: RequestInit) => Promise<Response>;
  readonly ask: (path: string, init?: RequestInit) => Promise<Answer>;
}

type Setup = Partial<Parameters<typeof createApi>[0]> & { readonly prefix?: string };
type Script = (scene: Scene) => Promise<void>;

/** Gives the function that defines the cases of one topic. */
export function topic(title: string): (name: string, script: Script, setup?: Setup) => ConformanceCase {
  return (name, script, setup = {}) => ({
    name: `${title}: ${name}`,
    run: (host, { timeoutMs = 20_000 } = {}) => play(script, setup, host, timeoutMs),
  });
}

async function play(script: Script, { prefix = "", ...options }: Setup, host: ConformanceHost, timeoutMs: number) {
  const errors: unknown[] = [];
  const api: Api = createApi({
    title: "Conformance",
    version: "1",
    onError: (error) => errors.push(error),
    ...options,
  });
  let served: Promise<Served> | undefined;
  const serve = (): Promise<Served> => {
    served ??= Promise.resolve(host(api, { prefix }));
    return served;
  };
  const open: Scene["open"] = async (path, init) => {
    const { url, fetch: send = fetch } = await serve();
    const request = new Request(url + path, { redirect: "manual", duplex: "half", ...init } as RequestInit);
    // Node stops passing on an abort once the request has been collected.
    sent.push(request);
    return send(request);
  };
  const sent: Request[] = [];
  const ask: Scene["ask"] = async (path, init) => {
    const response = await open(path, init);
    const bytes = new Uint8Array(await response.arrayBuffer());
    const label = `${init?.method ?? "GET"} ${path.slice(0, 100)}`;
    return { label, status: response.status, headers: response.headers, bytes, text: new TextDecoder().decode(bytes) };
  };

  let timer: ReturnType<typeof setTimeout> | undefined;
  const hang = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`The case hung for ${timeoutMs} ms.`)), timeoutMs);
  });
  try {
    await Promise.race([script({ api, errors, open, ask, origin: async () => (await serve()).url }), hang]);
  } finally {
    clearTimeout(timer ?? 0);
    await (await served)?.close();
  }
}
