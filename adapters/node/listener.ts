import { type Api, attach, Reply } from "../../src/index.js";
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
  const attachment = attach(api, options);
  return (req, res) =>
    afterArrival(req, () => {
      const reply = attachment.handle(fromNodeRequest(req, res));
      if (reply instanceof Reply) writeReply(reply, req, res);
      else void reply.then((ready) => writeReply(ready, req, res));
    });
}
