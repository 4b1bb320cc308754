import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { listener } from "zornica/node";
import { api } from "../../examples/streaming-sse/api.js";
import { noBrowser, openPage } from "../support/browser.js";

test.skipIf(noBrowser)("Chromium's EventSource gets events, and resumes after a drop with none lost", async () => {
  const resumedFrom = [];
  const server = createServer(listener(api)).on("request", ({ url, headers }) => {
    if (url.endsWith("/events")) resumedFrom.push(headers["last-event-id"]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const headers = { "content-type": "application/json" };
  const say = (text) =>
    api.fetch(new Request(`${url}/rooms/lobby/messages`, { method: "POST", headers, body: JSON.stringify({ text }) }));

  const page = await openPage();
  await page.goto(url);
  const shown = async (count) => {
    await page.locator(`li:nth-child(${count})`).waitFor();
    return page.locator("li").allTextContents();
  };
  await page.getByText("Live").waitFor();
  await page.getByLabel("Message").fill("Здравей <b>");
  await page.getByRole("button").click();
  expect(await shown(1)).toEqual(["Здравей <b>"]);

  server.closeAllConnections();
  await say("while away\n\ndata: forged");
  await shown(2);
  await say("live again");
  expect(await shown(3)).toEqual(["Здравей <b>", "while away\n\ndata: forged", "live again"]);
  expect([...new Set(resumedFrom)]).toEqual([undefined, "1"]);
});
