import { at, finding, type Located, narrowed, oriented, type Sender, widened } from "./changes.js";
import type { Context } from "./context.js";
import { cached, canonical, distinct, type JsonObject, recordOf } from "./json.js";

interface Exchange {
  readonly sender: Sender;
  /** Whether the client picks the media type, with `Accept`, although the API sends it. */
  readonly isNegotiated: boolean;
}

type Content = Map<string, JsonObject>;

/** Compares two maps of media types. */
export function compareContent(before: unknown, after: unknown, exchange: Exchange, context: Context): Located[] {
  const { sender, isNegotiated } = exchange;
  const [old, current] = [contentOf(before), contentOf(after)];
  const [sent, accepted] = oriented(sender, old, current);
  const chooser = isNegotiated ? "client" : sender;
  const changes: Located[] = [];
  const byType = new Map<string, Located[]>();
  const covering = new Set([...sent.keys()].map((type) => rangeFor(type, accepted)));

  for (const type of distinct([...old.keys(), ...current.keys()])) {
    const [oldMedia, media] = [old, current].map((content) => content.get(rangeFor(type, content) ?? ""));
    if (oldMedia && media) {
      byType.set(type, compareMedia(type, oldMedia, media, sender, context));
    } else if (media) {
      changes.push(...at("body", [finding("media-type-added", widened(chooser), `${type} was added.`)]));
    } else {
      // A client that was promised any of a range, and gets one type in it, has lost nothing.
      const severity = sender === "api" && covering.has(type) ? "compatible" : narrowed(chooser);
      changes.push(...at("body", [finding("media-type-removed", severity, `${type} was removed.`)]));
    }
  }
  return [...changes, ...mergeAcrossTypes(byType)];
}

function contentOf(content: unknown): Content {
  const normal = (type: string) => type.toLowerCase().replace(/\s|;\s*charset="?utf-8"?/g, "");
  return new Map(Object.entries(recordOf(content)).map(([type, media]) => [normal(type), recordOf(media)]));
}

/** The most specific key of `content` that applies to `type`. */
function rangeFor(type: string, content: Content): string | undefined {
  return [type, type.replace(/;.*/, ""), type.replace(/\/.*/, "/*"), "*/*"].find((range) => content.has(range));
}

function compareMedia(
  type: string,
  before: JsonObject,
  after: JsonObject,
  sender: Sender,
  { schemas }: Context,
): Located[] {
  const bodies = [before.schema ?? impliedSchema(type), after.schema ?? impliedSchema(type)] as const;
  const [old, current] = [recordOf(before.encoding), recordOf(after.encoding)];
  const encodings = distinct([...Object.keys(old), ...Object.keys(current)])
    .filter((name) => encodingOf(old[name]) !== encodingOf(current[name]) && schemas.shareProperty(...bodies, name))
    .flatMap((name) => {
      const message = `The encoding was ${encodingOf(old[name])} and is now ${encodingOf(current[name])}.`;
      return at(`body.${name}`, [finding("encoding-changed", "unjudged", message)]);
    });
  return [...schemas.compare(...bodies, sender, "body"), ...encodings];
}

/** 3.1 leaves out the schema of plain text and of raw bytes, where 3.0 writes one. */
function impliedSchema(type: string): unknown {
  if (/json|xml|yaml|cbor|form|multipart/.test(type)) return true;
  return type.startsWith("text/") ? { type: "string" } : { type: "string", format: "binary" };
}

function encodingOf(encoding: unknown): string {
  const { contentType, headers, allowReserved, style = "form", explode = style === "form" } = recordOf(encoding);
  return canonical({ contentType, headers, style, explode, allowReserved: allowReserved || undefined });
}

/** One schema usually serves every media type. Its change is listed once, and names the types only if it spares some. */
function mergeAcrossTypes(byType: Map<string, Located[]>): Located[] {
  if (byType.size === 1) return [...byType.values()].flat();
  const merged = new Map<string, { change: Located; types: Set<string> }>();
  for (const [type, changes] of byType) {
    for (const change of changes) {
      const key = `${change.location} ${change.severity} ${change.message}`;
      cached(merged, key, () => ({ change, types: new Set<string>() })).types.add(type);
    }
  }
  return Array.from(merged.values(), ({ change, types }) =>
    types.size === byType.size ? change : { ...change, location: `${change.location} (${[...types].join(", ")})` },
  );
}
