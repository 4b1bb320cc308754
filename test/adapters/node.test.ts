import { execFileSync } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import https from "node:https";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { listener, serve } from "zornica/node";
import { findProgram } from "../support/programs.js";
import { testApi } from "../support/server.js";
import { conform } from "./conform.js";
import { HTTP2_HOSTS, overHttp2, running, started } from "./hosts.js";
import { http2Client } from "./http2-fetch.js";

const viaListener = (api, options?) => started(http.createServer(listener(api, options)));

// `serve` has no prefix.
conform("serve", (api, { prefix }) =>
  prefix === "" ? serve(api, { port: 0, hostname: "127.0.0.1" }) : viaListener(api, { prefix }),
);
conform("listener on http", viaListener);
conform("listener on http2", overHttp2(HTTP2_HOSTS.listener));

function whoAmI() {
  const { api, errors } = testApi();
  api.get("/me/{name}", { output: z.unknown() }, ({ path }, ctx) => {
    ctx.setCookie("sid", "1");
    return { name: path.name, base: ctx.baseUrl, ip: ctx.clientIp, http: ctx.raw.node.req.httpVersion };
  });
  api.post("/echo", { input: { body: z.unknown() }, output: z.unknown() }, ({ body }) => body);
  return { api, errors };
}

const openssl = findProgram("openssl");
describe.skipIf(!openssl)("over TLS", () => {
  const certify = () => {
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout - -subj /CN=test";
    const args = [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"];
    const pem = execFileSync(openssl, args, { stdio: "pipe" });
    return { key: pem, cert: pem };
  };

  test("https gives the scheme, and makes cookies Secure", async () => {
    const tls = certify();
    const url = await running(started(https.createServer(tls, listener(whoAmI().api)), "https"));
    const [response] = await once(https.get(`${url}/me/a`, { ca: tls.cert }), "response");
    expect(JSON.parse(await text(response))).toEqual({ name: "a", base: url, ip: "127.0.0.1", http: "1.1" });
    expect(response.headers["set-cookie"][0]).toContain("Secure");
  });

  test("http2 gives the scheme, and the host from :authority", async () => {
    const tls = certify();
    const url = await running(started(http2.createSecureServer(tls, listener(whoAmI().api)), "https"));
    const client = http2Client(url, { ca: tls.cert });
    onTestFinished(client.close);
    const response = await client.fetch(new Request(`${url}/me/a`));
    expect(await response.json()).toEqual({ name: "a", base: url, ip: "127.0.0.1", http: "2.0" });
  });
});

test("a target in absolute form is routed by its path", async () => {
  const url = await running(viaListener(whoAmI().api));
  const socket = connect(new URL(url).port, "127.0.0.1");
  socket.write(`GET ${url}/me/a HTTP/1.0\r\n\r\n`);
  expect(await text(socket)).toContain('"name":"a"');
});

test("a body that the server's own code has read is reported, not taken for an empty one", async () => {
  const { api, errors } = whoAmI();
  const handle = listener(api);
  const url = await running(started(http.createServer((req, res) => text(req).then(() => handle(req, res)))));
  const response = await fetch(`${url}/echo`, {
    method: "POST",
    body: "1",
    headers: { "content-type": "application/json" },
  });
  expect(response.status).toBe(500);
  expect(errors[0].message).toContain("Mount the API before that parser");
});
