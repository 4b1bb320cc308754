/** `GET /users/{id}/posts` becomes `getUsersByIdPosts`. */
export function deriveId(method: string, path: string): string {
  return method.toLowerCase() + (pathWords(path) || "Root");
}

/** A path as capitalized words, to be part of an id. */
export function pathWords(path: string): string {
  const words = path.replace(/\{/g, "/by/").split(/[^\p{L}\p{N}]+/u);
  return words.map(capitalize).join("");
}

/** A prefix that ends in a letter or digit joins in camel case; one that ends in its own separator, as it is. */
export function prefixId(prefix: string | undefined, id: string): string {
  if (!prefix) return id;
  return prefix + (/[\p{L}\p{N}]$/u.test(prefix) ? capitalize(id) : id);
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
