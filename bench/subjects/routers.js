import { deepEqual } from "node:assert/strict";
import findMyWay from "find-my-way";
import { RegExpRouter } from "hono/router/reg-exp-router";
import { TrieRouter } from "hono/router/trie-router";
import { Router } from "../../build/src/routing/router.js";
import { parseTemplate } from "../../build/src/routing/template.js";

const ROUTES = Array.from({ length: 40 }, (_, index) => `/things${index}`).flatMap((base) =>
  ["", "/{id}", "/{id}/notes", "/{id}/notes/{note}", "/{id}/files/{*rest}"].map((path) => base + path),
);
const withColons = (path, rest) => path.replace("{*rest}", rest).replace(/\{(\w+)\}/g, ":$1");

/** Hono gives places in a list of captures; a handler needs the values by name, as the other routers give them. */
function hono(router) {
  for (const route of ROUTES) router.add("GET", withColons(route, ":rest{.+}"), route);
  return (path) => {
    const [[match], captures] = router.match("GET", path);
    if (!match) return undefined;
    if (!captures) return { route: match[0], params: match[1] };
    const params = {};
    for (const name in match[1]) params[name] = captures[match[1][name]];
    return { route: match[0], params };
  };
}

/** Each makes a function from a path to `{ route, params }`. */
const ROUTERS = {
  Zornica() {
    const router = new Router();
    for (const route of ROUTES) router.routesAt(parseTemplate(route), new Map()).set("GET", route);
    return (path) => {
      const found = { route: undefined, params: undefined };
      found.route = router.find("GET", path, found);
      return found.route && found;
    };
  },
  "find-my-way"() {
    const router = findMyWay();
    for (const route of ROUTES) router.on("GET", withColons(route, "*"), () => {}, route);
    return (path) => {
      const found = router.find("GET", path);
      return found ? { route: found.store, params: found.params } : undefined;
    };
  },
  "Hono RegExpRouter": () => hono(new RegExpRouter()),
  "Hono TrieRouter": () => hono(new TrieRouter()),
};

let find;

/** Nanoseconds per look-up. Each path is a new string, as from a socket, so none has its hash cached. */
export function time(router, { path, route, values }, count) {
  find ??= ROUTERS[router]();
  const found = find(path);
  deepEqual(
    [found?.route, Object.values(found?.params ?? {}).sort()],
    [route, values.toSorted()],
    `${router}: ${path}`,
  );

  const bytes = Buffer.from(path);
  let elapsed = 0;
  let hits = 0;
  for (let done = 0; done < count; done += 1000) {
    const paths = Array.from({ length: 1000 }, () => bytes.toString("latin1"));
    const start = performance.now();
    for (const fresh of paths) if (find(fresh)) hits++;
    elapsed += performance.now() - start;
  }
  deepEqual(hits, route ? count : 0);
  return (elapsed * 1e6) / count;
}
