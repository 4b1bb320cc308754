/**
 * A response that cannot be what its type says: `truncated` if its body was cut short, `unreadable` if it is in no
 * format that the client reads. An error status is never thrown; it is a result.
 *
 * @example
 * if (error instanceof ResponseError && error.code === "truncated") reconnect();
 */
export class ResponseError extends Error {
  override readonly name = "ResponseError";
  declare readonly code: "truncated" | "unreadable";
  declare readonly response: Response;

  constructor(code: ResponseError["code"], response: Response, options?: { cause?: unknown }) {
    super(`The ${response.status} response (${response.headers.get("content-type")}) is ${code}.`, options);
    this.code = code;
    this.response = response;
  }
}
