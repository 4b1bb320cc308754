// Express matches a path as it is spelled, and the API matches what it means. This file keeps a request from passing
// the host's guards under one path and reaching an operation under another.
import type { IRouter, Request } from "express";
import { escapeBytes, escapePath, normalizePath } from "../src/http/path.js";
import { isWellFormed, originForm } from "../src/http/target.js";
import { hasHiddenLayers, someLayerMatchesOnly } from "./express-router.js";

/** The targets that Express hands to `url.parse`, and the characters of a path that this parser rewrites. */
const NEEDS_PARSER = /^[^/]|[\s#]/;
const REWRITTEN = /^[^?]*[\s"'<>\\^`{|}]/;
/** No ordinary client escapes a letter or a digit. */
const ESCAPED_ALPHANUMERIC = /%(?:3\d|[46][1-9a-f]|[57][\da])/i;

/** The path and query that Express has routed, below `req.baseUrl`. Middleware may have rewritten `originalUrl`. */
export function routedTarget({ url, path }: Request): string {
  const mark = url.indexOf("?");
  return escapeBytes(mark === -1 ? path : path + url.slice(mark));
}

/** Gives the test of whether the middleware of `router` has seen the path that the API would serve. */
export function pathCheck(router: IRouter, templates: readonly string[]): (req: Request) => boolean {
  const patterns = [...new Set(templates)].map(patternOf);
  return (req) => {
    const { baseUrl, path, originalUrl } = req;
    if (!path.startsWith("/") || (baseUrl !== "" && isCutWrongly(originalUrl))) return false;
    const spelled = baseUrl === "" ? path : withLostSlashes(baseUrl + path, originalUrl);
    if (spelled === undefined) return false;
    const usual = usualSpelling(baseUrl + path);
    if (usual === undefined || usual === spelled) return true;
    // A guard inside a function cannot be seen, so fail closed where that costs no ordinary client anything.
    if (ESCAPED_ALPHANUMERIC.test(spelled)) return false;

    // Any other spelling is served only if nothing tells it from the usual one: no route or middleware of the host,
    // and no fixed text of an operation, which a guard may compare `req.path` with.
    const [inner, usualInner] = [harmlessly(path), usualSpelling(path) ?? path];
    if (patterns.some((pattern) => pattern.test(usualInner) && !pattern.test(inner))) return false;
    // Python and Go escape the signs `!'()*`, which a hidden guard is hardly likely to hold.
    if (harmlessly(spelled).replace(/%2[1789A]/g, decodeURI) !== usual && hasHiddenLayers(usual, req)) return false;
    return !someLayerMatchesOnly(usual, spelled, req, router);
  };
}

/** A nested router gets the raw target minus the length of what matched, which is wrong if parsing changed that. */
function isCutWrongly(target: string): boolean {
  return NEEDS_PARSER.test(target) && (REWRITTEN.test(target) || !isWellFormed(target, ""));
}

/**
 * Express drops a doubled slash where a router is mounted, after the outer middleware has matched with it. This gives
 * the path that such middleware saw, or undefined if a rewrite of `req.url` has made that unknowable.
 */
function withLostSlashes(path: string, originalUrl: string): string | undefined {
  if (!originalUrl.includes("//")) return path;
  const original = originForm(originalUrl).split(/[?#]/)[0] as string;
  const doubled = (text: string): number => text.split(/\/(?=\/)/).length;
  if (doubled(original) <= doubled(path)) return path;
  return original.replace(/\/+/g, "/") === path.replace(/\/+/g, "/") ? original : undefined;
}

/** As a browser would send it. Undefined for a malformed path, which the API refuses anyway. */
function usualSpelling(path: string): string | undefined {
  if (!/[^\w./-]/.test(path)) return path;
  const normal = normalizePath(escapeBytes(path));
  return normal && escapePath(normal);
}

/** Evens out what ordinary clients differ in: the case of an escape, and the few signs that browsers leave as they are. */
function harmlessly(path: string): string {
  return path.replace(/%[\da-f]{2}|[[\]|^]/gi, (text) => (text.length === 1 ? encodeURI(text) : text.toUpperCase()));
}

/** Matches the paths whose segments have the template's fixed text in its usual spelling. */
function patternOf(template: string): { test(path: string): boolean } {
  const segments = template.split("/").map((segment) => segment.split(/\{.+?\}/).map((text) => usualText(text)));
  const open = template.includes("{*");
  return {
    test(path) {
      const given = path.split("/");
      const fits = open ? given.length >= segments.length : given.length === segments.length;
      return fits && segments.every((texts, at) => holdsInOrder(given[at] as string, texts));
    },
  };
}

function usualText(text: string): string {
  return escapePath(normalizePath(text) ?? text);
}

/** `texts` are the fixed parts around a segment's parameters. A search, since a regular expression could backtrack. */
function holdsInOrder(segment: string, texts: readonly string[]): boolean {
  if (texts.length === 1) return segment === texts[0];
  let from = 0;
  for (const text of texts) {
    const at = segment.indexOf(text, from);
    if (at === -1) return false;
    from = at + text.length;
  }
  return segment.startsWith(texts[0] as string) && segment.endsWith(texts.at(-1) as string);
}
