import type { Located } from "./locate.js";

/** The header or query parameter by which the document names its version. */
function versionParameter({ operation, version }: Located): { name: string; in: string } | undefined {
  const parameters = operation.at("parameters");
  const found = parameters.keys
    .map((index) => parameters.at(index))
    .find(
      (each) => each.at("schema", "default").value === version && String(each.at("schema", "enum").value) === version,
    );
  return found?.value as { name: string; in: string } | undefined;
}

/** The media type by which the document names its version. It is listed before the plain one that it stands for. */
function versionType({ operation, version }: Located): string | undefined {
  const responses = operation.at("responses");
  const types = responses.keys.flatMap((status) => responses.at(status, "content").keys.slice(0, 1));
  return types.find((type) => version !== undefined && type.includes(version) && /[;+]/.test(type));
}

/** The version that a request names by the documented header or query parameter. */
export function versionNamedBy(request: Request, located: Located): string | undefined {
  const parameter = versionParameter(located);
  if (parameter === undefined) return undefined;
  const source = parameter.in === "header" ? request.headers : new URL(request.url).searchParams;
  return source.get(parameter.name) || undefined;
}

/** `request`, asking for the located version in the way that its document tells clients to. */
export function askForVersion(request: Request, located: Located): Request {
  const { prefix, version = "" } = located;
  const parameter = versionParameter(located);
  const type = versionType(located);
  const url = new URL(request.url);
  if (prefix !== "") url.pathname = prefix + url.pathname.replace(/^\/$/, "");
  // Appended as text, because `searchParams` would write the rest of the query anew.
  if (parameter?.in === "query") url.search += `${url.search && "&"}${encodeURIComponent(parameter.name)}=${version}`;

  const asking = new Request(url, request);
  if (parameter?.in === "header") asking.headers.set(parameter.name, version);
  if (type !== undefined) asking.headers.set("accept", `${type}, ${request.headers.get("accept")}`);
  return asking;
}
