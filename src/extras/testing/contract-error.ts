/**
 * A response that the API's own document does not allow.
 *
 * @example
 * await expect(client.get("/users/{id}", { path: { id: 9 } })).rejects.toThrow(ContractError);
 */
export class ContractError extends Error {
  override readonly name = "ContractError";

  constructor(
    subject: string,
    /** Each way in which the response differs, such as `body/id must be integer`. */
    readonly mismatches: readonly string[],
    readonly response: Response,
  ) {
    super(`${subject} answered ${response.status} against its document:\n- ${mismatches.join("\n- ")}`);
  }
}
