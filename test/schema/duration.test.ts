import { expect, it } from "vitest";
import { duration } from "../../src/schema/duration.js";
import { encode, faults, parse } from "./support.js";

it.each([
  ["1h30m", 5_400_000, "1h30m"],
  ["1.5h", 5_400_000, "1h30m"],
  ["PT1H30M", 5_400_000, "1h30m"],
  ["1m250ms", 60_250, "1m250ms"],
  ["P1W1DT0.5S", 691_200_500, "8d500ms"],
  ["0ms", 0, "0s"],
])("reads %s and writes it back", (text, milliseconds, written) => {
  expect(parse(duration(), text)).toBe(milliseconds);
  expect(encode(duration(), milliseconds)).toBe(written);
});

it.each(["", "5", "P", "PT", "P1DT", "P1M", "P1Y", "-1s", "30m1h", "1h 30m"])("refuses %j", (text) => {
  expect(faults(parse(duration(), text))).toEqual(["invalid_format"]);
});

it("refuses what whole milliseconds cannot hold", () => {
  expect(faults(parse(duration(), "9999999999999w"))).toEqual(["too_big"]);
  expect(faults(encode(duration(), -1))).toEqual(["too_small"]);
});
