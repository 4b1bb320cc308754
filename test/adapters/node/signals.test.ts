import { Agent } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { ask, openSocket, startScript } from "../../support/sockets.js";

const start = (env?) => startScript("test/adapters/node/signalled-server.ts", env);
const work = (url, n, agent) =>
  ask(url, "/work", { method: "POST", agent, headers: { "content-type": "application/json" }, body: `{"n":${n}}` });

test.each([true, false])("SIGTERM under load loses no accepted request (keep-alive: %s)", async (keepAlive) => {
  const server = await start();
  const agent = new Agent({ keepAlive });
  onTestFinished(() => agent.destroy());
  let sent = 0;
  let answered = 0;

  const client = async () => {
    while (sent < 50_000) {
      const n = sent++;
      const reply = await work(server.url, n, agent).catch((error) => error);
      if (reply instanceof Error) return reply.code;
      expect(reply).toMatchObject({ status: 200, text: String(n) });
      if (++answered === 500) server.child.kill("SIGTERM");
    }
  };
  const endings = await Promise.all(Array.from({ length: 50 }, client));

  expect(await server.exited).toBe(0);
  expect(server.output).toContain(`started ${answered}, unfinished 0`);
  expect(answered).toBeGreaterThan(500);
  // The system resets a connection that it completes in the instant when the port closes; the server never saw that.
  if (keepAlive) expect(new Set(endings)).toEqual(new Set(["ECONNREFUSED"]));
});

test("connections that still wait in the system's queue at SIGTERM are answered", async () => {
  const server = await start();
  server.child.kill("SIGSTOP");
  const peers = await Promise.all(Array.from({ length: 30 }, () => openSocket(server.url)));
  for (const { socket } of peers) socket.write("GET /nothing HTTP/1.1\r\nHost: a\r\n\r\n");
  server.child.kill("SIGTERM");
  server.child.kill("SIGCONT");

  await Promise.all(peers.map(({ closed }) => closed));
  expect(peers.map(({ received }) => received.slice(0, 12))).toEqual(peers.map(() => "HTTP/1.1 404"));
  expect(await server.exited).toBe(0);
});

test("a request that the deadline cuts is reported, and fails the exit code", async () => {
  const server = await start({ DEADLINE: "50" });
  const cut = ask(server.url, "/hang").catch((error) => error.code);
  await server.printed(/hanging/);
  server.child.kill("SIGTERM");
  expect(await cut).toBe("ECONNRESET");
  expect(await server.exited).toBe(1);
  expect(server.output).toContain("deadline cut 1 unfinished");
});

test("a second SIGTERM changes nothing, and a second Ctrl-C stops the waiting", async () => {
  const server = await start({ DEADLINE: "Infinity" });
  const slow = await openSocket(server.url);
  const head = "POST /work HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 7\r\n\r\n";
  slow.socket.write(head);
  ask(server.url, "/hang").catch(() => {});
  await server.printed(/hanging/);
  server.child.kill("SIGTERM");
  await server.printed(/closing/);
  server.child.kill("SIGTERM");
  slow.socket.write('{"n":9}');
  await slow.closed;
  expect(slow.received).toMatch(/^HTTP\/1.1 200/);

  server.child.kill("SIGINT");
  expect(await server.exited).toBe(1);
  expect(server.output).toContain("unfinished 1");
});

test("signals are left alone unless asked for", async () => {
  const server = await start({ SIGNALS: "off" });
  server.child.kill("SIGTERM");
  expect(await server.exited).toBe("SIGTERM");
});
