import { execFileSync } from "node:child_process";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { findProgram } from "./programs.js";
import { folderWith, freePort, run } from "./sockets.js";

/** Debian keeps the server's programs off the PATH. */
const DEBIAN = "/usr/lib/postgresql";
const initdb =
  (existsSync(DEBIAN) ? readdirSync(DEBIAN) : [])
    .map((version) => join(DEBIAN, version, "bin/initdb"))
    .find(existsSync) ?? findProgram("initdb");
const redisServer = findProgram("redis-server");

export const noPostgres = initdb === undefined;
export const noRedis = redisServer === undefined;

/** A new PostgreSQL cluster on a loopback port, until the test ends. */
export async function startPostgres() {
  const folder = folderWith();
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync("id", [flag, "postgres"]));
  const user = process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { LC_ALL: "C" } };

  const setup = run(initdb, ["-D", folder, "-U", "test", "-A", "trust", "-E", "UTF8", "--no-sync"], options);
  if ((await setup.exited) !== 0) throw new Error(setup.output);
  const port = await freePort();
  const start = async () => {
    const args = ["-D", folder, "-h", "127.0.0.1", "-p", String(port), "-k", "", "-F"];
    const server = run(join(dirname(initdb), "postgres"), args, { ...options, stopWith: "SIGINT" });
    await server.printed(/ready to accept connections/);
    return server;
  };
  return { url: `postgres://test@127.0.0.1:${port}/postgres`, server: await start(), start };
}

/** An empty Redis on a loopback port, until the test ends. */
export async function startRedis() {
  const port = await freePort();
  const server = run(redisServer, ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", folderWith()]);
  await server.printed(/Ready to accept connections/);
  return { url: `redis://127.0.0.1:${port}`, server };
}
