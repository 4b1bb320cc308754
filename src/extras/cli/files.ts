import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { messageOf } from "./command.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a directory",
  EACCES: "permission was denied",
};

export function fileError(verb: string, file: string, cause: unknown): Error {
  const { code = "" } = cause as NodeJS.ErrnoException;
  return new Error(`Cannot ${verb} ${file}: ${CAUSES[code] ?? messageOf(cause)}.`, { cause });
}

/** Reads UTF-8 or UTF-16 text with any line endings, and gives it with `\n`. */
export async function readText(file: string): Promise<string> {
  const bytes = await readFile(file).catch((cause: unknown) => {
    throw fileError("read", file, cause);
  });
  const encoding = encodingOf(bytes);
  if (encoding === "utf-32") throw new Error(`${file} is UTF-32. Save it as UTF-8.`);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch (cause) {
    const [valid = ""] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
    const line = valid.split("\n").length;
    throw new Error(`${file} is not valid ${encoding.toUpperCase()} at line ${line}. Save it as UTF-8.`, { cause });
  }
}

/** By the byte-order mark, or else by the zero bytes of the first character, which is ASCII (YAML 1.2, section 5.2). */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return "utf-32";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return "utf-8";
}

export async function writeText(file: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  } catch (cause) {
    throw fileError("write", file, cause);
  }
}
