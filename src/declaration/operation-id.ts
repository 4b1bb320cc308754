interface IdLevel {
  readonly idPrefix: string | undefined;
  readonly idSegment: string | undefined;
}

/** The id of an operation under `levels`, outermost first. With none given, `GET /users/{id}` is `getUsersById`. */
export function operationId(
  given: string | undefined,
  method: string,
  path: string,
  levels: readonly IdLevel[],
): string {
  const segments = path.split("/");
  for (const { idSegment } of levels) {
    if (idSegment !== undefined && segments.includes(idSegment)) segments.splice(segments.indexOf(idSegment), 1);
  }
  const own = given ?? method.toLowerCase() + (pathWords(segments.join("/")) || "Root");
  return levels.reduceRight((id, { idPrefix }) => prefixId(idPrefix, id), own);
}

/**
 * The segment of `prefix` that has the same words as `idPrefix`. Leaving it out avoids ids like `adminGetAdminUsers`.
 */
export function segmentSaidBy(idPrefix: string | undefined, prefix: string): string | undefined {
  const words = pathWords(idPrefix ?? "").toLowerCase();
  return words === "" ? undefined : prefix.split("/").find((segment) => pathWords(segment).toLowerCase() === words);
}

/** A path as capitalized words, to be part of an id. */
export function pathWords(path: string): string {
  const words = path.replace(/\{/g, "/by/").split(/[^\p{L}\p{N}]+/u);
  return words.map(capitalize).join("");
}

/** Joins in camel case (`adminListUsers`), unless the prefix ends in a separator of its own (`admin.listUsers`). */
function prefixId(prefix: string | undefined, id: string): string {
  if (!prefix) return id;
  return prefix + (/[\p{L}\p{N}]$/u.test(prefix) ? capitalize(id) : id);
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
