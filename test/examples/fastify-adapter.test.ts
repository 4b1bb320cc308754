import { test } from "vitest";
import { checkAdapterExample } from "../adapters/example.js";

test("basic-crud runs beside the routes of Fastify", () => checkAdapterExample("fastify-adapter", "Fastify"));
