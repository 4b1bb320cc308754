import { expect, test } from "vitest";
import { startExample } from "../support/examples.js";

const booking = { room: "Пирин", host: "Zoë", from: "2026-03-01T09:00:00Z", until: "2026-03-01T12:00:00+02:00" };

test("the validation example accepts, refuses and explains", async () => {
  const url = await startExample("validation");
  const book = (path, body, headers = {}) =>
    fetch(url + path, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify(body),
    });
  const faults = async (response) => (await response.json()).errors.map(({ location, code }) => `${location} ${code}`);

  expect(await (await book("/floors/2/bookings?notify=0", booking)).json()).toEqual({
    floor: 2,
    notified: false,
    booking: { ...booking, guests: [], from: "2026-03-01T09:00:00.000Z", until: "2026-03-01T10:00:00.000Z" },
  });

  const wrong = { ...booking, room: "Attic", host: undefined, guests: ["a@example.com", "b"] };
  expect((await faults(await book("/floors/12/bookings?notify=maybe", wrong, { "x-team": "x" }))).sort()).toEqual([
    "body.guests[1] invalid_format",
    "body.host required",
    "body.room custom",
    "header.x-team too_small",
    "path.floor too_big",
    "query.notify invalid_type",
  ]);
  const backwards = await book("/floors/2/bookings", { ...booking, until: "2026-03-01" });
  expect(await faults(backwards)).toEqual(["body.until custom"]);

  const crowd = await book("/floors/2/bookings", { ...booking, room: "Rila", guests: Array(4).fill("a@example.com") });
  expect(await crowd.json()).toMatchObject({ status: 409, title: "The room is too small", seats: 4 });
});
