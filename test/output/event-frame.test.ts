import { createParser, type EventSourceMessage } from "eventsource-parser";
import fc from "fast-check";
import { expect, test } from "vitest";
import { eventFrame } from "../../src/output/event-frame.js";
import { seeded } from "../support/property.js";

test.each([
  [{ data: "" }, "data: \n\n"],
  [{ event: "tick", data: "1", id: 0, retry: 0 }, "event: tick\nid: 0\nretry: 0\ndata: 1\n\n"],
  [{ data: "a\r\n\revent: b\n" }, "data: a\ndata: \ndata: event: b\ndata: \n\n"],
])("writes %j", (fields, frame) => expect(eventFrame(fields)).toBe(frame));

test.each([{ event: "a\nb" }, { event: "a\r" }, { id: "1\ndata: x" }, { id: "1\0" }, { retry: -1 }, { retry: 1.5 }])(
  "refuses %j",
  (fields) => expect(() => eventFrame({ data: "", ...fields })).toThrow(`The ${Object.keys(fields)[0]} of`),
);

test("a client reads exactly the events that were written", () => {
  const data = fc.string({ unit: fc.constantFrom(..."\r\n\0 :é\u2028$&", "data: ", "event: x", "id: 9") });
  const name = fc.string({ minLength: 1 });
  const property = fc.property(fc.array(fc.record({ event: name, id: name, data })), (events) => {
    const read: EventSourceMessage[] = [];
    createParser({ onEvent: (event) => read.push(event) }).feed(events.map(eventFrame).join(""));
    expect(read).toEqual(events.map((event) => ({ ...event, data: event.data.replace(/\r\n?/g, "\n") })));
  });
  fc.assert(property, seeded(500));
});
