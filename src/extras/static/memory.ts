import { type FileSource, isServable, type StoredFile } from "../../http/file-source.js";

type Content = string | Uint8Array;

/**
 * Files held in memory, by name, such as assets that a bundler has inlined. It works on every runtime.
 *
 * @example
 * serveFiles(api, "/", memoryFiles({ "index.html": page, "img/logo.png": logoBytes }));
 */
export function memoryFiles(files: Readonly<Record<string, Content>> | ReadonlyMap<string, Content>): FileSource {
  const entries: Iterable<[string, Content]> = files instanceof Map ? files : Object.entries(files);
  const loaders = new Map<string, () => Promise<StoredFile>>();
  for (const [key, content] of entries) {
    const name = key.replace(/^\.?\//, "");
    if (!isServable(name)) {
      throw new Error(`memoryFiles: ${JSON.stringify(key)} would never be served. Write a name like "css/site.css".`);
    }
    if (typeof content !== "string" && !(content instanceof Uint8Array)) {
      throw new TypeError(`memoryFiles: the content of "${key}" must be a string or a Uint8Array.`);
    }
    let file: StoredFile | undefined;
    loaders.set(name, async () => (file ??= await store(content)));
  }
  return { find: async (name) => loaders.get(name)?.() };
}

async function store(content: Content): Promise<StoredFile> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>), 0, 16);
  return {
    size: bytes.length,
    etag: Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join(""),
    read: (start, end) => bytes.subarray(start, end),
  };
}
