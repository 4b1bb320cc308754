import { type Api, type Attachment, attach, type HostRequest, Reply } from "../../src/index.js";
import { writeReply } from "./reply.js";
import { fromNodeRequest, type NodeRequest, type NodeResponse } from "./request.js";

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
  return (req, res) => answer(attachment, fromNodeRequest(req, res), req, res);
}

export function answer(attachment: Attachment, request: HostRequest, req: NodeRequest, res: NodeResponse): void {
  const reply = attachment.handle(request);
  if (reply instanceof Reply) writeReply(reply, req, res);
  else void reply.then((ready) => writeReply(ready, req, res));
}
