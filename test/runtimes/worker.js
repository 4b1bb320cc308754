import { conform } from "./conformance.js";
import { direct } from "./hosts.js";

function compilesCode() {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

// A worker cannot open a server, so the suite runs in process, within one request.
export default {
  async fetch(request) {
    if (request.method !== "GET") return new Response("ready");
    if (compilesCode()) return Response.json({ ok: false, text: "workerd allows new Function, so this proves less." });
    return Response.json(await conform("workerd, in process", direct));
  },
};
