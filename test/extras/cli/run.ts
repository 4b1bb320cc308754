import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

export const fixture = (name: string) => pathOf(`fixtures/${name}`);

export function start(...args: string[]) {
  return spawn(process.execPath, ["--import", "tsx", pathOf("../../../src/extras/cli/main.ts"), ...args], {
    cwd: pathOf("../../.."),
  });
}

/** Runs the command to its end, with pipes for its output. */
export async function zornica(...args: string[]) {
  const child = start(...args);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}

/** Gives paths in a folder that is removed after the tests, and writes a file where there is content. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "zornica-cli-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string, content?: string | Uint8Array) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
