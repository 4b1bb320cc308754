import { EventEmitter, once } from "node:events";
import { z } from "zod";
import { createApi, ndjson, problem, type ServerEvent, sse, text } from "zornica";

export const api = createApi({
  title: "Chat",
  version: "1.0.0",
  openapi: { info: { description: "A live feed that a client can resume, and an export that is never held whole." } },
});

const Message = z.object({ id: z.int(), text: z.string(), at: z.date() }).meta({ id: "Message" });
const events = { joined: z.object({ room: z.string() }), message: Message };

interface Room {
  readonly name: string;
  readonly messages: z.output<typeof Message>[];
  readonly changes: EventEmitter;
}

const rooms: Room[] = [{ name: "lobby", messages: [], changes: new EventEmitter().setMaxListeners(0) }];

function findRoom(name: string): Room {
  const room = rooms.find((candidate) => candidate.name === name);
  if (!room) throw problem(404, "No such room");
  return room;
}

/** Each listener reads the log at its own pace, so a slow one costs no memory and misses nothing. */
async function* follow(room: Room, lastSeen: number, signal: AbortSignal): AsyncGenerator<ServerEvent<typeof events>> {
  yield { event: "joined", data: { room: room.name }, retry: 500 };
  for (let next = Math.min(lastSeen, room.messages.length); ; ) {
    const message = room.messages[next];
    if (message) yield { event: "message", data: message, id: ++next };
    // The signal ends this wait when the client leaves.
    else await once(room.changes, "message", { signal });
  }
}

const chat = api.group("/rooms/{room}", { errors: [404] });

chat.get(
  "/events",
  {
    operationId: "follow",
    summary: "Follow a room",
    input: { headers: z.object({ "Last-Event-ID": z.int().min(0).default(0) }) },
    output: sse(events),
  },
  // The room is found before the stream opens, so a wrong name is an ordinary 404.
  ({ path, headers }, ctx) => follow(findRoom(path.room), headers["Last-Event-ID"], ctx.signal),
);

chat.post(
  "/messages",
  {
    operationId: "say",
    summary: "Say something",
    input: { body: z.object({ text: z.string().min(1).max(500) }) },
    output: { status: 201, body: Message },
  },
  ({ path, body }) => {
    const { messages, changes } = findRoom(path.room);
    const message = { id: messages.length + 1, text: body.text, at: new Date() };
    messages.push(message);
    changes.emit("message");
    return { body: message };
  },
);

chat.get(
  "/messages",
  { operationId: "exportMessages", summary: "Export a room, a message on each line", output: ndjson(Message) },
  ({ path }) => findRoom(path.room).messages,
);

const PAGE = `<!doctype html>
<meta charset="utf-8">
<title>Lobby</title>
<p role="status">Connecting</p>
<ol></ol>
<form><input name="text" aria-label="Message" required> <button>Say</button></form>
<script type="module">
  const [status, list, form] = document.querySelectorAll("p, ol, form");
  const source = new EventSource("rooms/lobby/events");
  source.addEventListener("joined", () => (status.textContent = "Live"));
  source.addEventListener("error", () => (status.textContent = "Reconnecting"));
  source.addEventListener("message", ({ data }) => {
    list.appendChild(document.createElement("li")).textContent = JSON.parse(data).text;
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const body = JSON.stringify({ text: form.elements.text.value });
    fetch("rooms/lobby/messages", { method: "POST", headers: { "content-type": "application/json" }, body });
    form.reset();
  });
</script>`;

api.get("/", { hidden: true, output: text("text/html") }, () => PAGE);
