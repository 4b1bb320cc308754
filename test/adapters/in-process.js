/** A conformance host with no socket. The package is passed in, as other runtimes use its built form. */
export function inProcess({ attach, fromRequest, toResponse }) {
  return (api, { prefix }) => {
    const attachment = attach(api, { prefix });
    const prefixed = async (request) => toResponse(await attachment.handle(fromRequest(request, {})));
    return { url: "http://localhost", fetch: prefix === "" ? api.fetch : prefixed, close() {} };
  };
}
