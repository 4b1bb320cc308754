import type { Awaitable } from "../base/step.js";
import type { Layer } from "../declaration/layer.js";
import type { Answer } from "../declaration/middleware.js";
import type { Context } from "../exchange/context.js";
import type { Settings } from "../exchange/exchange.js";
import { type Defaults, resolveConstraints, resolveSettings } from "../pipeline/resolve.js";
import { Router } from "../routing/router.js";
import { joinPaths, parseTemplate } from "../routing/template.js";

export type NotFound = (ctx: Context) => Awaitable<Answer>;

/** The paths under one API. A request there that matches no operation still runs through that API's middleware. */
export interface MountScope {
  readonly prefix: string;
  readonly layers: readonly Layer[];
  readonly notFound: NotFound | undefined;
  readonly settings: Settings;
}

/** The router needs a method for each entry, but a scope holds for all methods. */
const ANY_METHOD = "*";

/** The mount scopes of an API and of those mounted in it. */
export class MountScopes {
  readonly own: MountScope;
  /** This API's own scope comes first, and each mounted API's comes before those of the APIs mounted in it. */
  readonly all: MountScope[];
  readonly #defaults: Defaults;
  #router = new Router<MountScope>();

  constructor(layer: Layer, defaults: Defaults) {
    this.#defaults = defaults;
    this.own = this.#create("", [layer], undefined);
    this.all = [this.own];
  }

  add(prefix: string, layers: readonly Layer[], notFound: NotFound | undefined): void {
    const scope = this.#create(prefix, layers, notFound);
    this.all.push(scope);
    this.#place(scope);
  }

  /** Forgets all but the first `count`. */
  truncate(count: number): void {
    this.all.length = count;
    this.#router = new Router();
    for (const scope of this.all.slice(1)) this.#place(scope);
  }

  /** The scope with the most specific prefix that matches `path`. */
  at(path: string): MountScope {
    return this.#router.peek(ANY_METHOD, path) ?? this.own;
  }

  /** The scope of the API that declared the operation with these layers, even if its path is under another mount. */
  of(layers: readonly Layer[]): MountScope {
    return this.all.findLast((each) => each.layers.every((layer, index) => layer === layers[index])) ?? this.own;
  }

  #create(prefix: string, layers: readonly Layer[], notFound: NotFound | undefined): MountScope {
    const settings = resolveSettings(layers, this.#defaults, { operation: undefined, conditional: true });
    return { prefix, layers, notFound, settings };
  }

  #place(scope: MountScope): void {
    for (const below of ["", "/{*mounted-rest}"]) {
      const template = parseTemplate(joinPaths(scope.prefix, below));
      const place = this.#router.routesAt(template, resolveConstraints(scope.layers, template));
      const holder = place.get(ANY_METHOD);
      // Of two APIs under one prefix the first answers, unless only the second has a `notFound`.
      if (holder === undefined || (!holder.notFound && scope.notFound)) place.set(ANY_METHOD, scope);
    }
  }
}
