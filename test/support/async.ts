/** A promise that the test settles. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

/** Reads `stream` to its end. Pass `items` to see what came before a failure. */
export async function collect(stream, items = []) {
  for await (const item of stream) items.push(item);
  return items;
}
