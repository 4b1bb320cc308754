import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from "vitest";

/** Runs server.ts under a heap cap for the tests of one file, and checks after each that it is still serving. */
export function faultServer() {
  let child;
  let output = "";
  const get = async (path) => (await fetch(server.url + path)).json();

  const server = {
    url: "",
    memory: () => get("/memory"),
    /** An id for a request's `x-id` header, and a check that waits for what the server notes under it. */
    journal() {
      const id = randomUUID();
      return { id, entries: () => expect.poll(() => get(`/journal/${id}`), { timeout: 20_000 }) };
    },
    /** Sends the head of a request on a socket of its own. Nothing is read until `received` is called. */
    open(line, headers) {
      const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
      onTestFinished(() => void socket.destroy());
      const lines = Object.entries({ host: "localhost", ...headers }).map(([name, value]) => `${name}: ${value}\r\n`);
      socket.write(`${line} HTTP/1.1\r\n${lines.join("")}\r\n`);
      /** Resolves to all that has arrived, once it matches `pattern` or the connection ends. */
      const received = (pattern = /(?!)/) =>
        new Promise((resolve) => {
          let text = "";
          socket.on("close", () => resolve(text));
          socket.on("data", (chunk) => {
            text += chunk;
            if (pattern.test(text)) resolve(text);
          });
        });
      return { socket, received };
    },
  };

  beforeAll(async () => {
    child = spawn(process.execPath, [
      "--max-old-space-size=256",
      "--expose-gc",
      "--import",
      "tsx",
      "test/adapters/node/faults/server.ts",
    ]);
    child.stderr.on("data", (chunk) => {
      output += chunk;
    });
    for await (const line of createInterface(child.stdout)) {
      server.url = line.replace("Listening on ", "");
      return;
    }
    throw new Error(output);
  });
  afterEach(async () => {
    expect(await get("/journal/none").catch(() => output)).toEqual([]);
    expect(output).not.toMatch(/Warning/);
  });
  afterAll(() => void child.kill("SIGKILL"));
  return server;
}
