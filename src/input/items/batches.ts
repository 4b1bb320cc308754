/** Finds the items in a text that arrives in pieces. Both methods add the items that they complete to `items`. */
export interface Splitter {
  write(chunk: string, items: string[]): void;
  end(items: string[]): void;
}

/**
 * Yields the items that each chunk completes, never an empty batch. The items before a fault are yielded before it is
 * thrown, so what a reader sees does not depend on where the chunks were cut.
 */
export async function* batches(text: AsyncIterable<string>, splitter: Splitter): AsyncGenerator<string[]> {
  for await (const chunk of text) yield* batch((items) => splitter.write(chunk, items));
  yield* batch((items) => splitter.end(items));
}

function* batch(fill: (items: string[]) => void): Generator<string[]> {
  const items: string[] = [];
  try {
    fill(items);
  } finally {
    if (items.length > 0) yield items;
  }
}
