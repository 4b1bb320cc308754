/** One version of a file. It holds nothing open, so it can be dropped at any time. */
export interface StoredFile {
  readonly size: number;
  /** Without quotes. It changes whenever the bytes do. */
  readonly etag: string;
  readonly lastModified?: Date;
  /** The bytes from `start` up to, but not including, `end`. A stream opens nothing before its first read. */
  read(start: number, end: number): Uint8Array | AsyncIterable<Uint8Array>;
}

/**
 * Where files come from. `memoryFiles` makes one, and so does `directory` of `zornica/node`.
 *
 * @example
 * const themed: FileSource = { find: async (name) => (await theme.find(name)) ?? defaults.find(name) };
 */
export interface FileSource {
  /** `name` is relative and split by "/". No segment of it is empty or starts with a dot. A folder is no file. */
  find(name: string): Promise<StoredFile | undefined>;
}

/** A segment that is empty or starts with a dot, or a character that some file system takes for a separator or an end. */
const NOT_SERVED = /(?:^|\/)(?:[./]|$)|[\\\p{Control}]/u;

export function isServable(name: string): boolean {
  return !NOT_SERVED.test(name);
}

/** Every look-up must go through this, so that no source is asked for a dotfile or for a path outside it. */
export async function findFile(source: FileSource, name: string): Promise<StoredFile | undefined> {
  return isServable(name) ? source.find(name) : undefined;
}

export function checkSource(source: FileSource): void {
  if (typeof source?.find !== "function") {
    throw new TypeError('Files come from directory("path") of zornica/node, or from memoryFiles({ … }).');
  }
}
