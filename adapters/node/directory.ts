import { createHash } from "node:crypto";
import { constants, type Stats, statSync } from "node:fs";
import { open, realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { FileSource } from "../../src/http/file-source.js";

const CHUNK_BYTES = 64 * 1024;
/** Up to this size a file's ETag is a hash of its bytes, which every machine agrees on, whatever the file's date. */
const HASHED_BYTES = 2 * 1024 * 1024;
const REMEMBERED_HASHES = 10_000;
/** The failures that a client can cause by its choice of name. Any other is the server's, and is reported. */
const NO_SUCH_FILE = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP", "EINVAL"];

/**
 * The files under a folder, for `serveFiles` and `sendFile`. A symbolic link is followed only to a file that could be
 * served under its own name: one inside the folder, with no dot at the start of any part of its path.
 *
 * @example
 * serveFiles(api, "/assets", directory(new URL("public", import.meta.url)));
 */
export function directory(folder: string | URL): FileSource {
  if (!folder) throw new Error('directory() needs the path of a folder. For the working directory, write ".".');
  const root = resolve(folder instanceof URL ? fileURLToPath(folder) : folder);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`There is no folder at ${root}.`);
  const hashes = new Map<string, Promise<string>>();

  const etagOf = (path: string, stats: Stats): string | Promise<string> => {
    if (stats.size > HASHED_BYTES) return `${stats.size.toString(16)}-${Math.floor(stats.mtimeMs).toString(16)}`;
    const key = `${versionOf(stats)} ${stats.ctimeMs} ${path}`;
    let etag = hashes.get(key);
    if (etag === undefined) {
      if (hashes.size >= REMEMBERED_HASHES) hashes.clear();
      etag = hash(read(path, stats, 0, stats.size));
      hashes.set(key, etag);
      etag.catch(() => hashes.delete(key));
    }
    return etag;
  };

  return {
    async find(name) {
      try {
        const path = await realPathWithin(root, name);
        const stats = path === undefined ? undefined : await stat(path);
        if (path === undefined || !stats?.isFile()) return undefined;
        return {
          size: stats.size,
          etag: await etagOf(path, stats),
          lastModified: new Date(Math.min(stats.mtimeMs, Date.now())),
          read: (start, end) => read(path, stats, start, end),
        };
      } catch (error) {
        if (NO_SUCH_FILE.includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
        throw error;
      }
    },
  };
}

/** Judges the path that the file system arrives at, so it does not matter by what spelling or link it got there. */
async function realPathWithin(root: string, name: string): Promise<string | undefined> {
  // On Windows a colon names a drive, or a hidden stream of a file.
  if (sep === "\\" && name.includes(":")) return undefined;
  // The root is resolved each time, since a deployment may point it at a new release.
  const realRoot = await realpath(root);
  const path = await realpath(join(realRoot, name));
  const inside = relative(realRoot, path);
  return isAbsolute(inside) || inside.split(sep).some((part) => part.startsWith(".")) ? undefined : path;
}

/** The file is open only while this runs, so a reply that is never read holds no descriptor. */
async function* read(path: string, expected: Stats, start: number, end: number): AsyncGenerator<Uint8Array> {
  // Something else may have taken the file's place: a link must not be followed, nor a pipe waited for.
  const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  const changed = (): Error => new Error(`${path} changed while it was being sent.`);
  try {
    if (versionOf(await file.stat()) !== versionOf(expected)) throw changed();
    for (let at = start; at < end; ) {
      const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, end - at));
      const { bytesRead } = await file.read(buffer, 0, buffer.length, at);
      if (bytesRead === 0) throw changed();
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

function versionOf({ dev, ino, size, mtimeMs }: Stats): string {
  return `${dev} ${ino} ${size} ${mtimeMs}`;
}

async function hash(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const sha = createHash("sha256");
  for await (const chunk of chunks) sha.update(chunk);
  return sha.digest("hex").slice(0, 32);
}
