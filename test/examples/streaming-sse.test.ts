import { EventSourceParserStream } from "eventsource-parser/stream";
import { expect, test } from "vitest";
import { startExample } from "../support/examples.js";

test("the streaming-sse example resumes a feed, follows it live and exports it", async () => {
  const rooms = `${await startExample("streaming-sse")}/rooms`;
  const headers = { "content-type": "application/json" };
  const say = (text) => fetch(`${rooms}/lobby/messages`, { method: "POST", headers, body: JSON.stringify({ text }) });
  await say("seen");
  await say("missed");

  const feed = await fetch(`${rooms}/lobby/events`, { headers: { "last-event-id": "1" } });
  const events = feed.body.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream()).getReader();
  const next = async () => {
    const { event, id, data } = (await events.read()).value;
    return [event, id, JSON.parse(data).text];
  };
  expect((await next())[0]).toBe("joined");
  expect(await next()).toEqual(["message", "2", "missed"]);
  await say("two\n\nlines");
  expect(await next()).toEqual(["message", "3", "two\n\nlines"]);
  await events.cancel();

  const lines = (await (await fetch(`${rooms}/lobby/messages`)).text()).trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line).id)).toEqual([1, 2, 3]);
  expect(await (await fetch(`${rooms}/attic/events`)).json()).toMatchObject({ status: 404, detail: "No such room" });
});
