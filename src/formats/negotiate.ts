import Negotiator from "negotiator";

/** The part of `ctx` that negotiation needs. */
export interface NegotiationContext {
  header(name: string): string | undefined;
  vary(name: string): void;
}

/**
 * Picks the offer that the request prefers, or `undefined` when it allows none. Each helper adds the header that it
 * read to `Vary`, so that caches keep the answers apart.
 *
 * @example
 * const language = negotiate.language(ctx, ["en", "bg", "de"]) ?? "en";
 */
export const negotiate = {
  /** By `Accept`. With no header, the first offer. */
  mediaType<const T extends string>(ctx: NegotiationContext, offered: readonly T[]): T | undefined {
    // Clients add a charset to types that have none. Only an offer that names a charset can differ by it.
    const ignored = offered.some((type) => /charset=/i.test(type)) ? undefined : /;\s*charset=[^;,]*/gi;
    return reader(ctx, "Accept", ignored).mediaType(offered) as T | undefined;
  },

  /** By `Accept-Language`, where `de` and `de-CH` match each other. With no header, the first offer. */
  language<const T extends string>(ctx: NegotiationContext, offered: readonly T[]): T | undefined {
    // negotiator misses the weight in `de; q=0.5`.
    return reader(ctx, "Accept-Language", /\s/g).language(offered) as T | undefined;
  },

  /** By `Accept-Charset`. With no header, the first offer. */
  charset<const T extends string>(ctx: NegotiationContext, offered: readonly T[]): T | undefined {
    return reader(ctx, "Accept-Charset").charset(offered) as T | undefined;
  },

  /** By `Accept-Encoding`. With no header, only `"identity"` is acceptable. */
  encoding<const T extends string>(ctx: NegotiationContext, offered: readonly T[]): T | undefined {
    return reader(ctx, "Accept-Encoding").encoding(offered) as T | undefined;
  },
};

/** A blank header counts as absent. Lower case, because negotiator does not know `Q=` in every header. */
function reader(ctx: NegotiationContext, header: string, ignored?: RegExp): Negotiator {
  ctx.vary(header);
  const name = header.toLowerCase();
  const value = ctx.header(name)?.toLowerCase() ?? "";
  return new Negotiator({ headers: { [name]: (ignored ? value.replace(ignored, "") : value) || undefined } });
}
