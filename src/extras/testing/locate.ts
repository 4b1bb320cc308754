import type { Api } from "../../index.js";
import { Place } from "./document.js";

/** An operation in the document of one API version. */
export interface Located {
  readonly operation: Place;
  readonly version: string | undefined;
  /** What the document puts before the declared path: the version's prefix, or nothing. */
  readonly prefix: string;
}

/** Operations are only ever added, so their number tells whether a document is current. */
const documents = new WeakMap<Api, Map<string, Promise<Place>>>();

function documentOf(api: Api, apiVersion: string | undefined): Promise<Place> {
  const known = documents.get(api) ?? new Map<string, Promise<Place>>();
  const key = `${api.operations.length} ${apiVersion ?? ""}`;
  const document = known.get(key) ?? Place.open(api.openapi({ apiVersion }).document);
  documents.set(api, known.set(key, document));
  return document;
}

export async function locate(api: Api, method: string, path: string, apiVersion?: string): Promise<Located> {
  const document = await documentOf(api, apiVersion);
  const version = document.at("info", "x-api-version").value as string | undefined;
  const declaredAs = (verb: string) =>
    api.operations.find((each) => each.method === verb && each.path === path && (each.version ?? version) === version);
  const declared = declaredAs(method) ?? (method === "HEAD" ? declaredAs("GET") : undefined);
  const subject = `${method} ${path}${version === undefined ? "" : ` in version ${version}`}`;
  if (declared === undefined) throw new Error(`The API has no operation ${subject}.`);

  const paths = document.at("paths");
  for (const key of paths.keys) {
    const operation = paths.at(key, declared.method.toLowerCase());
    if (operation.at("operationId").value !== declared.id) continue;
    const ownSegments = path === "/" ? 0 : path.split("/").length - 1;
    const prefix = key.split("/").slice(0, -ownSegments || undefined);
    return { operation, version, prefix: prefix.join("/").replace(/\/$/, "") };
  }
  const remedy = 'Call it through createClient({ baseUrl: "http://localhost", fetch: api.fetch })';
  throw new Error(`${subject} is not in the document, so its response cannot be checked. ${remedy}.`);
}
