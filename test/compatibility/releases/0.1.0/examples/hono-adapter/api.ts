// The handlers know nothing of their host, so these are the very ones that `serve` runs in basic-crud.
export { api } from "../basic-crud/api.js";
