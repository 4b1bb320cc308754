import { textOf } from "./read-leaf.js";
import { mayBe, partAt, type Shape } from "./shape.js";
import { TextNode } from "./tree.js";

const INDEX = /^(?:0|[1-9]\d*|)$/;

/** The node that `keys` lead to from `root`, which holds a value of `shape`. It is made if it is new. */
export function nodeAt(root: TextNode, shape: Shape, keys: readonly string[]): TextNode {
  let node = root;
  let at = keys.includes("") ? shape : undefined;
  for (const [depth, key] of keys.entries()) {
    const isItem = at !== undefined && mayBe(at, "array") && !mayBe(at, "object");
    const isRow = isItem && key === "" && depth < keys.length - 1;
    at = partAt(at, isItem ? Number(key) || 0 : key);
    node = isRow ? rowFor(node, at, keys.slice(depth + 1)) : node.child(key);
  }
  return node;
}

/**
 * Rails writes a list of objects with no indexes: `rows[][id]=1&rows[][name]=a&rows[][id]=2`. A new row begins when the
 * first name of the last row comes again. If another name is repeated the rows cannot be told apart, which is a 422.
 */
function rowFor(list: TextNode, item: Shape | undefined, keys: readonly string[]): TextNode {
  const first = list.child("");
  const last = first.laterRows?.at(-1) ?? first;
  let [node, shape] = [last, item];
  for (const key of keys) {
    const oldest = node.children?.values().next().value;
    if (oldest?.key !== key) return last;
    [node, shape] = [oldest, partAt(shape, key)];
  }
  const takesOneValue = shape?.variants.every((variant) => "inBounds" in variant || variant.kind === "file");
  if (!takesOneValue) return last;
  first.laterRows ??= [];
  const row = new TextNode(String(first.laterRows.length + 1), list);
  first.laterRows.push(row);
  return row;
}

/** Whether every member is named by an index, or by `[]`. */
export function isList(node: TextNode): boolean {
  return [...(node.children?.keys() ?? [])].every((key) => INDEX.test(key));
}

/** The items of a list, or `undefined` if the node has other members. Those by index come before `name=` and `name[]=`. */
export function itemsOf(node: TextNode): TextNode[] | undefined {
  if (!isList(node)) return listedItems(node);
  const items = [...(node.children?.values() ?? [])]
    .filter(({ key }) => key !== "")
    .sort((one, other) => one.key.length - other.key.length || (one.key < other.key ? -1 : 1));
  const appended = node.children?.get("");
  for (const leaf of [...node.values, ...(appended?.values ?? [])]) {
    const item = new TextNode(String(items.length), node, true);
    item.values.push(leaf);
    items.push(item);
  }
  for (const row of appended?.children ? [appended, ...(appended.laterRows ?? [])] : []) {
    const item = new TextNode(String(items.length), node);
    item.children = row.children;
    items.push(item);
  }
  return items;
}

/** ASP.NET names rows by keys of any kind, and gives their order apart: `rows.Index=k&rows[k].name=a`. */
function listedItems({ children, values }: TextNode): TextNode[] | undefined {
  const index = children?.get("Index") ?? children?.get("index");
  if (!children || !index || index.children || values.length > 0) return undefined;
  const items = [...new Set(index.values.map(textOf))].flatMap((key) => children.get(key) ?? []);
  return items.length > 0 && items.length === children.size - 1 && !items.includes(index) ? items : undefined;
}
