import { METHODS } from "../downlevel/walk.js";
import { isRecord } from "../json-schema.js";
import { fieldsOf, type JsonObject, recordOf } from "./json.js";
import { danglingIn, type Source } from "./source.js";

/** An operation with the path item that holds it, or a path item that is not in the document. */
export interface Endpoint {
  readonly kind: "path" | "webhook" | "callback";
  /** The path template, the name of the webhook or the URL expression of the callback. */
  readonly address: string;
  /** The address without the names that a client never sees. */
  readonly route: string;
  /** `*` stands for the unknown operations behind `reference`. */
  readonly method: string;
  readonly reference?: string;
  readonly item: JsonObject;
  readonly operation: JsonObject;
}

export function endpointsOf(source: Source): Endpoint[] {
  const webhooks = Object.entries(recordOf(source.root.webhooks));
  return [
    ...fieldsOf(source.root.paths).flatMap(([path, item]) => endpointsAt("path", path, source.follow(item))),
    ...webhooks.flatMap(([name, item]) => endpointsAt("webhook", name, source.follow(item))),
  ];
}

export function callbacksOf({ operation }: Endpoint, source: Source): Endpoint[] {
  return Object.entries(recordOf(operation.callbacks)).flatMap(([name, value]) => {
    const callback = source.follow(value);
    if (typeof callback.$ref === "string") return endpointsAt("callback", name, callback);
    return fieldsOf(callback).flatMap(([url, item]) => endpointsAt("callback", url, source.follow(item)));
  });
}

function endpointsAt(kind: Endpoint["kind"], address: string, item: JsonObject): Endpoint[] {
  const route = `${kind} ${kind === "path" ? address.replace(/\{[^{}]*\}/g, "{}") : address}`;
  const place = { kind, address, route, item };
  return [
    ...danglingIn([item]).map((reference) => ({ ...place, method: "*", reference, operation: {} })),
    ...METHODS.flatMap((method) => {
      const operation = item[method];
      return isRecord(operation) ? [{ ...place, method: method.toUpperCase(), operation }] : [];
    }),
  ];
}

export function nameOf({ kind, method, address }: Endpoint): string {
  return kind === "path" ? `${method} ${address}` : `${method} ${kind} ${address}`;
}

/** Finds each old endpoint among the new: under its own address, or else under one that differs only in names. */
export function pairEndpoints(before: readonly Endpoint[], after: readonly Endpoint[]): Map<Endpoint, Endpoint> {
  const pairs = new Map<Endpoint, Endpoint>();
  const free = new Set(after);
  for (const keyOf of [nameOf, ({ method, route }: Endpoint) => `${method} ${route}`]) {
    const byKey = new Map<string, Endpoint[]>();
    for (const endpoint of free) byKey.set(keyOf(endpoint), [...(byKey.get(keyOf(endpoint)) ?? []), endpoint]);
    for (const endpoint of before) {
      const match = pairs.has(endpoint) ? undefined : byKey.get(keyOf(endpoint))?.shift();
      if (match === undefined) continue;
      pairs.set(endpoint, match);
      free.delete(match);
    }
  }
  return pairs;
}
