import { type Api, Reply } from "../../src/index.js";
import { attachAs } from "../host-routes.js";
import { writeReply } from "./reply.js";
import { afterArrival, fromNodeRequest, type NodeRequest, type NodeResponse } from "./request.js";

/**
 * The API as a request listener, for an http, https or http2 server of your own.
 *
 * @example
 * https.createServer({ key, cert }, listener(api)).listen(443);
 */
export function listener(
  api: Api,
  options: { readonly prefix?: string } = {},
): (req: NodeRequest, res: NodeResponse) => void {
  const attachment = attachAs("listener", api, options);
  return (req, res) => {
    const request = fromNodeRequest(req, res);
    afterArrival(req, () => {
      const reply = attachment.handle(request);
      if (reply instanceof Reply) writeReply(reply, req, res);
      else void reply.then((ready) => writeReply(ready, req, res));
    });
  };
}
