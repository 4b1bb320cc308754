import type { Place } from "./document.js";

export interface Verdict {
  readonly mismatches: readonly string[];
  /** The schema of the body, for a stream's items to be checked by as they arrive. */
  readonly schema?: Place;
}

export interface Exchange {
  readonly method: string;
  readonly response: Response;
  /** Whether the caller takes the body as text or bytes. */
  readonly raw: boolean;
}

/** Checks all of a response that is there before a stream starts. It leaves the body unread. */
export async function checkResponse(operation: Place, exchange: Exchange): Promise<Verdict> {
  const { status, headers } = exchange.response;
  const responses = operation.at("responses");
  const key = [`${status}`, `${Math.floor(status / 100)}XX`, "default"].find((each) => responses.keys.includes(each));
  if (key === undefined) {
    const remedy = status >= 400 ? "errors" : "output";
    return { mismatches: [`status ${status} is none of ${responses.keys.join(", ")}; declare it in \`${remedy}\``] };
  }
  const content = await checkContent(responses.at(key, "content"), exchange);
  return { ...content, mismatches: [...checkHeaders(responses.at(key, "headers"), headers), ...content.mismatches] };
}

async function checkContent(content: Place, { method, response, raw }: Exchange): Promise<Verdict> {
  const sent = response.headers.get("content-type");
  if (content.keys.length === 0) {
    return { mismatches: response.body === null ? [] : ["there is a body, but none is declared"] };
  }
  const key = sent === null ? undefined : matchMediaType(content.keys, sent);
  if (sent === null || key === undefined) {
    return { mismatches: [`content type ${sent ?? "(none)"} is none of ${content.keys.join(", ")}`] };
  }
  const schema = content.at(key, "schema");
  // text() and binary() are described as a string, whatever their media type.
  const isOpaque = raw && response.ok && schema.at("type").value === "string";
  if (method === "HEAD" || isOpaque || !/[/+]json$/.test(essence(sent))) return { mismatches: [], schema };

  const body = parseJson(await response.clone().text());
  return { mismatches: body === undefined ? ["body is not JSON"] : schema.faults("body", body) };
}

const essence = (type: string): string => type.replace(/;.*/, "").trim().toLowerCase();

/** The most specific media type that matches, as OpenAPI requires. */
function matchMediaType(keys: readonly string[], sent: string): string | undefined {
  const ranges = [essence(sent), essence(sent).replace(/\/.*/, "/*"), "*/*"];
  return keys.includes(sent) ? sent : ranges.flatMap((range) => keys.filter((key) => essence(key) === range))[0];
}

function checkHeaders(declared: Place, headers: Headers): string[] {
  return declared.keys.flatMap((name) => {
    const text = headers.get(name);
    if (text === null) return declared.at(name, "required").value ? [`header ${name} is missing`] : [];
    const readings = name.toLowerCase() === "set-cookie" ? [text, headers.getSetCookie()] : readingsOf(text);
    const faults = readings.map((value) => declared.at(name, "schema").faults(`header ${name}`, value));
    if (faults.some((list) => list.length === 0)) return [];
    // Prefer the errors of a reading that has the right type, as they are more precise.
    return faults.find((list) => !list.some((fault) => /must be [a-z,]+$/.test(fault))) ?? faults[0] ?? [];
  });
}

/** Every value that the `simple` style writes as `text`. */
function readingsOf(text: string): unknown[] {
  const typed = (piece: string): unknown => parseJson(piece) ?? piece;
  const pieces = text === "" ? [] : text.split(",").map((piece) => piece.trim());
  const lists = [pieces, pieces.map(typed)];
  const objects = lists.map((list) =>
    Object.fromEntries(pieces.flatMap((key, index) => (index % 2 === 0 ? [[key, list[index + 1]]] : []))),
  );
  return [text, typed(text), ...lists, ...objects];
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A stream is documented as an array of its items. An event is held to the member of its name, for a clearer message. */
export function checkItem(schema: Place, item: unknown, index: number): string[] {
  const members = schema.at("items", "oneOf");
  const name = (item as { event?: unknown } | null)?.event;
  const named = members.keys.map((key) => members.at(key)).find((member) => name && member.at("title").value === name);
  return (named ?? schema.at("items")).faults(`body/${index}`, item);
}
