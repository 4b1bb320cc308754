import { test } from "vitest";
import { checkAdapterExample } from "../adapters/example.js";

test("basic-crud runs beside the routes of Hono", () => checkAdapterExample("hono-adapter", "Hono"));
