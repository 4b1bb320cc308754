import { Hono } from "hono";
import * as zornica from "zornica";
import { mount } from "zornica/hono";
import { inProcess } from "./in-process.js";

export const direct = inProcess(zornica);

/** `listen(handler)` starts the runtime's own server. */
export function viaHono(listen) {
  return (api, options) => {
    const app = new Hono();
    mount(app, api, options);
    return listen(app.fetch);
  };
}

export function viaFetch(listen) {
  return (api, options) => listen(direct(api, options).fetch);
}
