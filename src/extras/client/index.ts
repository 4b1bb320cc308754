export type { CallOptions, Style } from "./call.js";
export { type ClientOptions, createClient } from "./create-client.js";
export { ResponseError } from "./response-error.js";
export type { Failure, ProblemDetails, Result, Success } from "./result.js";
export type { Client } from "./routes.js";
