import { parseContentType } from "../http/content-type.js";
import { Problem, problem } from "../http/problem.js";
import { preferredType, suffixBase } from "./accept.js";
import { cborFormat } from "./cbor.js";
import { parseCbor } from "./cbor-parse.js";
import type { Format, ParseOptions } from "./format.js";
import { jsonFormat, parseJsonBytes, problemJsonFormat } from "./json.js";
import { guardStructure } from "./plain-data.js";

/** A format as a response uses it. */
export interface Representation {
  /** The Content-Type of a success. */
  readonly mediaType: string;
  readonly format: Format;
  /** The Content-Type of a problem: `application/problem+cbor` beside CBOR, else `application/problem+json`. */
  readonly problemType: string;
  /** Always a built-in format, so that a problem can be sent even when `format` is what failed. */
  readonly problemFormat: Format;
}

/** The options of `createApi` that choose formats. */
export interface FormatsOptions {
  /** By media type. An entry adds a format or replaces one; `false` removes one. */
  readonly formats?: Readonly<Record<string, Format | false>>;
  /** The media type sent when the client has no preference. Default: the first format. */
  readonly defaultFormat?: string;
}

type Parser = (bytes: Uint8Array, options: ParseOptions) => unknown;
type Entry = Pick<Representation, "mediaType" | "format">;

const JSON_TYPE = "application/json";
const CBOR_TYPE = "application/cbor";

/** Clients choose the keys of the cache, so their number and their length are both bounded. */
const CACHE = { entries: 256, keyLength: 512 };

/** The formats of one API. */
export class Formats {
  readonly default: Representation;
  /** The default comes first, here and in the lists below. */
  readonly offered: readonly Representation[];
  /** The media types that can be parsed. */
  readonly accepted: readonly string[];
  readonly problemTypes: readonly string[];
  readonly #representations = new Map<string, Representation>();
  readonly #parsers = new Map<string, Parser>();
  readonly #negotiated = new Map<string, Representation | undefined>();

  constructor(options: FormatsOptions = {}) {
    const entries = mergeFormats(options.formats ?? {});
    const [defaultType, defaultEntry] = chooseDefault(entries, options.defaultFormat);
    const json = entries.get(JSON_TYPE)?.format;
    this.default = this.#add(defaultType, defaultEntry, json);
    for (const [type, entry] of entries) if (type !== defaultType) this.#add(type, entry, json);

    this.offered = [...this.#representations.values()];
    this.accepted = [...this.#parsers.keys()];
    this.problemTypes = [...new Set(this.offered.map(({ problemType }) => problemType))];
  }

  /** The best representation for an Accept header, or `undefined` when it allows none. */
  negotiate(accept: string | undefined): Representation | undefined {
    if (!accept || accept === "*/*") return this.default;
    const known = this.#negotiated.get(accept);
    if (known || this.#negotiated.has(accept)) return known;

    const type = preferredType(accept, this.#representations.keys());
    const best = type === undefined ? undefined : this.#representations.get(type);
    if (accept.length <= CACHE.keyLength) {
      if (this.#negotiated.size >= CACHE.entries) this.#negotiated.clear();
      this.#negotiated.set(accept, best);
    }
    return best;
  }

  /** `mediaType` is as `parseContentType` gives it. Bad input makes the parser throw a problem. */
  parserFor(mediaType: string): Parser | undefined {
    return this.#parsers.get(mediaType) ?? this.#parsers.get(suffixBase(mediaType) ?? mediaType);
  }

  #add(type: string, entry: Entry, json: Format | undefined): Representation {
    const representation: Representation =
      (suffixBase(type) ?? type) === CBOR_TYPE
        ? { ...entry, problemType: "application/problem+cbor", problemFormat: cborFormat() }
        : { ...entry, problemType: "application/problem+json", problemFormat: problemJsonFormat(json) };
    this.#representations.set(type, representation);
    const parser = guardedParser(type, entry.format);
    if (parser) this.#parsers.set(type, parser);
    return representation;
  }
}

/** Keyed by media type without parameters. */
function mergeFormats(given: NonNullable<FormatsOptions["formats"]>): Map<string, Entry> {
  const entries = new Map<string, Entry>([
    [JSON_TYPE, { mediaType: JSON_TYPE, format: jsonFormat() }],
    [CBOR_TYPE, { mediaType: CBOR_TYPE, format: cborFormat() }],
  ]);
  for (const [key, format] of Object.entries(given)) {
    const type = parseContentType(key)?.type;
    if (type === undefined || type.includes("*")) {
      throw new Error(`formats: "${key}" is not a media type. Use a full one, such as "application/yaml".`);
    }
    if (format === false) {
      if (entries.delete(type)) continue;
      throw new Error(`formats: there is no "${key}" to remove. The defaults are ${JSON_TYPE} and ${CBOR_TYPE}.`);
    }
    checkFormat(key, format);
    entries.set(type, { mediaType: key.includes(";") ? key.trim() : type, format });
  }
  return entries;
}

function checkFormat(key: string, format: Format): void {
  if (format instanceof Promise) {
    throw new Error(`formats["${key}"] is a promise. Await it first, as in \`await yamlFormat()\`.`);
  }
  if (typeof format?.serialize !== "function" || !["function", "undefined"].includes(typeof format.parse)) {
    throw new Error(`formats["${key}"] must be { serialize(value), parse?(bytes) }, or false to remove the format.`);
  }
}

function chooseDefault(entries: ReadonlyMap<string, Entry>, wanted: string | undefined): [string, Entry] {
  if (entries.size === 0) throw new Error("formats: every format was removed. Keep one, or add your own.");
  const chosen = [...entries].find(([type]) => wanted === undefined || type === parseContentType(wanted)?.type);
  if (chosen) return chosen;
  const known = [...entries.keys()].join(", ");
  throw new Error(`defaultFormat "${wanted}" is not a format of this API. Use one of ${known}, or add it to formats.`);
}

/** Gives any other parser the guarantees that the JSON and CBOR parsers keep by themselves. */
function guardedParser(type: string, format: Format): Parser | undefined {
  if (!format.parse || format.parse === parseJsonBytes || format.parse === parseCbor) return format.parse;
  const parse = format.parse.bind(format);
  return (bytes, options) => {
    let value: unknown;
    try {
      value = parse(bytes, options);
    } catch (cause) {
      throw cause instanceof Problem ? cause : problem(400, `The body is not valid ${type}.`, { cause });
    }
    if (value instanceof Promise) {
      value.catch(() => {}); // Unhandled, its rejection would let a bad body end the process.
      throw new TypeError(`formats["${type}"].parse returned a promise. It must be synchronous.`);
    }
    return guardStructure(value, options.depth);
  };
}
