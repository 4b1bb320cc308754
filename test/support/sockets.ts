import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished, vi } from "vitest";

/** Retries `check` until it passes. The limit only keeps a failure from hanging. */
export const eventually = (check) => vi.waitFor(check, { timeout: 25_000, interval: 20 });

/** A folder with these files, until the test ends. */
export function folderWith(files = {}) {
  const root = mkdtempSync(join(tmpdir(), "zornica-"));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries<string | Uint8Array>(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** Sends `path` exactly as it is spelled, which `fetch` would not. It rejects for a reply that is cut short. */
export function ask(url, path, { body = undefined, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { path, agent: false, ...options }, (response) => {
      const { statusCode: status, headers } = response;
      response.toArray().then((chunks) => resolve({ status, headers, text: Buffer.concat(chunks).toString() }), reject);
    });
    outgoing.on("error", reject).end(body);
  });
}

/** A bare connection that collects what it receives. */
export async function openSocket(url) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  const peer = { socket, received: "", closed: new Promise((resolve) => socket.once("close", resolve)) };
  socket.on("data", (chunk) => {
    peer.received += chunk;
  });
  await once(socket, "connect");
  return peer;
}

export async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** A child process that ends with the test. `exited` gives its exit code, or the signal that killed it. */
export function run(command, args, { stopWith = "SIGKILL", ...options } = {}) {
  const child = spawn(command, args, options);
  const program = {
    child,
    output: "",
    exited: once(child, "close").then(([code, signal]) => code ?? signal),
    printed: (pattern) =>
      new Promise((resolve, reject) => {
        const look = () => pattern.test(program.output) && resolve(pattern.exec(program.output));
        for (const stream of [child.stdout, child.stderr]) stream.on("data", look);
        program.exited.then(() => reject(new Error(`It ended before printing ${pattern}:\n${program.output}`)), reject);
        look();
      }),
    async stop() {
      child.kill(stopWith);
      await program.exited;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      program.output += chunk;
    });
  }
  onTestFinished(program.stop);
  return program;
}

/** Runs a TypeScript file with none of this machine's settings, so that it cannot find a real database. */
export function runScript(file, env = {}, args = []) {
  return run(process.execPath, ["--import", "tsx", file, ...args], { env: { PORT: "0", HOST: "127.0.0.1", ...env } });
}

export async function startScript(file, env = {}) {
  const program = runScript(file, env);
  const [, url] = await program.printed(/Listening on (\S+)\n/);
  return Object.assign(program, { url });
}
