/** A request body that is sent a piece at a time, with no Content-Length. `pulled` counts the pieces taken. */
export function inPieces(pieces) {
  const iterator = pieces[Symbol.asyncIterator]?.() ?? pieces[Symbol.iterator]();
  const source = {
    pulled: 0,
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) return controller.close();
      source.pulled++;
      controller.enqueue(Buffer.from(value));
    },
  };
  return Object.assign(new ReadableStream(source, { highWaterMark: 0 }), { source });
}

export function post(type, body, headers = {}) {
  return { method: "POST", headers: { ...(type && { "content-type": type }), ...headers }, body, duplex: "half" };
}
