import { z } from "zod";
import { createApi, form, ndjson, problemType } from "zornica";

export const api = createApi({
  title: "Bookings",
  version: "1.0.0",
  openapi: { info: { description: "Every fault of a request, wherever it is, comes back in one 422." } },
});

const ROOMS = new Map([
  ["Rila", { seats: 4 }],
  ["Пирин", { seats: 12 }],
]);
const findRoom = async (name: string) => ROOMS.get(name);

const Booking = z
  .object({
    // A refinement may be asynchronous, as a look-up in a database would be.
    room: z
      .string()
      .refine(async (name) => (await findRoom(name)) !== undefined, "No room has this name")
      .meta({ examples: ["Rila"] }),
    host: z
      .string()
      .trim()
      .min(1)
      .max(100)
      .meta({ examples: ["Zoë"] }),
    guests: z.array(z.email()).max(50).default([]),
    from: z.date(),
    until: z.date(),
  })
  .refine(({ from, until }) => from < until, { path: ["until"], message: "Must be later than from" })
  .meta({ id: "Booking" });

const RoomTooSmall = problemType({
  type: "https://example.com/problems/room-too-small",
  status: 409,
  title: "The room is too small",
  extensions: z.object({ seats: z.int() }),
});

api.post(
  "/floors/{floor}/bookings",
  {
    operationId: "book",
    summary: "Book a room, by JSON, CBOR or a form",
    input: {
      path: z.object({ floor: z.int().min(0).max(9) }),
      query: z.object({ notify: z.boolean().default(true) }),
      headers: z.object({ "X-Team": z.string().min(2).optional() }),
      body: [Booking, form(Booking)],
    },
    output: { status: 201, body: z.object({ floor: z.int(), notified: z.boolean(), booking: Booking }) },
    errors: [RoomTooSmall],
    limits: { bodyBytes: 16_384 },
  },
  async ({ path, query, body }) => {
    const seats = (await findRoom(body.room))?.seats ?? 0;
    if (body.guests.length >= seats) throw RoomTooSmall("The host needs a seat too.", { extensions: { seats } });
    return { body: { floor: path.floor, notified: query.notify, booking: body } };
  },
);

api.post(
  "/bookings/check",
  {
    operationId: "checkBookings",
    summary: "Check a file of bookings, one on each line",
    input: { body: ndjson(Booking, { maxItems: 1000 }) },
    output: z.object({ hosts: z.array(z.string()) }),
  },
  async ({ body }) => {
    const hosts: string[] = [];
    for await (const booking of body) hosts.push(booking.host);
    return { hosts };
  },
);
