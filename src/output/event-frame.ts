/** One server-sent event, with its data already written as text. */
export interface EventFields {
  /** Absent: the client sees a `message` event. */
  readonly event?: string;
  readonly data: string;
  readonly id?: string | number;
  /** Milliseconds that the client waits before it reconnects. */
  readonly retry?: number;
}

const LINE_BREAK = /\r\n?|\n/g;

/**
 * Writes one event of a `text/event-stream`. No field can start another field or event: each line of `data` gets a
 * field of its own, and an `event`, `id` or `retry` that cannot be written throws.
 */
export function eventFrame({ event, data, id, retry }: EventFields): string {
  let frame = "";
  if (event !== undefined) frame += singleLine("event", event);
  if (id !== undefined) frame += singleLine("id", String(id));
  if (retry !== undefined) {
    if (!Number.isSafeInteger(retry) || retry < 0) {
      throw new TypeError("The retry of a server-sent event must be a whole number of milliseconds, 0 or more.");
    }
    frame += `retry: ${retry}\n`;
  }
  return `${frame}data: ${data.replace(LINE_BREAK, "\ndata: ")}\n\n`;
}

/** Clients ignore an id that holds NUL, and would then resume from the wrong place. */
function singleLine(field: string, value: string): string {
  if (/[\r\n\0]/.test(value)) throw new TypeError(`The ${field} of a server-sent event cannot hold CR, LF or NUL.`);
  return `${field}: ${value}\n`;
}
