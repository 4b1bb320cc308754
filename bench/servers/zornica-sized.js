import { addOperations } from "../subjects/operations.js";
import { listenZornica } from "./listen.js";
import { api } from "./zornica.js";

/** The usual server, filled up to `count` operations. */
export function listen(count) {
  addOperations(api, count - api.operations.length);
  return listenZornica(api);
}
