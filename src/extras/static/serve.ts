import { checkKeys } from "../../base/options.js";
import { checkSource, type FileSource, findFile, isServable } from "../../http/file-source.js";
import { binary, type Context, type Group, Reply } from "../../index.js";
import { mediaTypeOf } from "./media-type.js";
import { fileReply, noSuchFile, SEND_KEYS, type SendOptions, sendFile } from "./send.js";

interface ServeFilesOptions {
  /** The file that stands for its folder. Default: `index.html`. */
  readonly index?: string | false;
  /** The page of a single-page app. A browser that navigates to a path with no file gets it. */
  readonly fallback?: string;
  /** Paths under which nothing is served, not even the fallback, such as `/api`. They start at the served path. */
  readonly exclude?: readonly string[];
  /** For all files, or by a file's name. Default: `no-cache`, which the fallback always has. */
  readonly cacheControl?: string | ((name: string) => string | undefined);
  /** The Content-Type by a file's name, where that of its extension will not do. */
  readonly type?: (name: string) => string | undefined;
}

/** The hint for an unknown option. */
const ON_A_GROUP = "Security and middleware go on a group.";
// `strictQuery` is off because pages add a query, such as `?v=2`, to an asset's URL.
const SPEC = { output: binary("*/*"), conditional: true, hidden: true, strictQuery: false } as const;

/**
 * Serves files under `path` of an API or a group, behind its middleware and security. Operations come first: a file
 * is looked for only where none has the path.
 *
 * @example
 * serveFiles(api, "/", directory("dist"), { fallback: "index.html", exclude: ["/api"] });
 */
export function serveFiles(group: Group, path: string, source: FileSource, options: ServeFilesOptions = {}): void {
  checkSource(source);
  const { index = "index.html", fallback, exclude = [], cacheControl, type } = options;
  checkKeys(options, ["index", "fallback", "exclude", "cacheControl", "type"], "serveFiles", ON_A_GROUP);
  for (const name of [index, fallback]) if (typeof name === "string") checkName("serveFiles", name);
  const excluded = exclude.map((prefix) => `${prefix.replace(/^\/|\/$/g, "")}/`);
  const optionsFor = (name: string): SendOptions => ({
    type: type?.(name),
    cacheControl: typeof cacheControl === "function" ? cacheControl(name) : cacheControl,
  });

  const answer = async (name: string, ctx: Context): Promise<Reply> => {
    const bare = name.replace(/(?<=.)\/$/, "");
    // An escaped slash would reach a file by a path that the router, or a proxy's rules, took for another.
    const allowed = (name === "" || isServable(bare)) && !/%2f/i.test(ctx.path);
    if (!allowed || excluded.some((prefix) => `${bare}/`.startsWith(prefix))) throw noSuchFile();

    const file = await findFile(source, name);
    if (file !== undefined) return fileReply(ctx, file, name, optionsFor(name));

    const indexName = name === "" ? `${index}` : `${bare}/${index}`;
    const page = index === false ? undefined : await findFile(source, indexName);
    if (page !== undefined) return addSlash(ctx) ?? fileReply(ctx, page, indexName, optionsFor(indexName));

    if (fallback === undefined || !isNavigation(name, ctx)) throw noSuchFile();
    return sendFile(ctx, source, fallback, { type: type?.(fallback) });
  };

  const spec = { ...SPEC, fallback: true };
  const base: string = path.replace(/\/$/, "");
  group.get(base || "/", spec, (_, ctx) => answer("", ctx));
  group.get(`${base}/{*file}` as "/{*file}", spec, (input, ctx) => answer(input.path.file, ctx));
}

/**
 * Serves one file at exactly `path`.
 *
 * @example
 * serveFile(api, "/favicon.ico", directory("assets"), "icon.ico", { cacheControl: "max-age=86400" });
 */
export function serveFile(
  group: Group,
  path: string,
  source: FileSource,
  name: string,
  options: SendOptions = {},
): void {
  checkSource(source);
  checkName("serveFile", name);
  checkKeys(options, SEND_KEYS, "serveFile", ON_A_GROUP);
  const { type, cacheControl, download } = options;
  group.get(path, SPEC, (_, ctx) => sendFile(ctx, source, name, { type, cacheControl, download }));
}

/** An index page's links need the slash. The target is relative, so it is right under any prefix and names no host. */
function addSlash({ url: { pathname, search } }: Context): Reply | undefined {
  if (pathname.endsWith("/")) return undefined;
  const location = `.${pathname.slice(pathname.lastIndexOf("/"))}/${search}`;
  return new Reply(301, undefined, { location, "cache-control": "no-cache" });
}

/** Scripts, images and API clients do not ask for HTML by name, and must get a 404 rather than a page. */
function isNavigation(name: string, ctx: Context): boolean {
  if (mediaTypeOf(name) !== undefined) return false;
  ctx.vary("Accept");
  return /(?:^|,)\s*text\/html\s*(?:$|,|;(?!\s*q=0(?:\.0*)?\s*(?:,|$)))/i.test(ctx.header("accept") ?? "");
}

function checkName(subject: string, name: string): void {
  if (typeof name === "string" && isServable(name)) return;
  throw new Error(`${subject}: ${JSON.stringify(name)} would never be served. Write a name like "pages/index.html".`);
}
