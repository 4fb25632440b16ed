// Runs app.mjs on Node, as a framework would. docs/integrate.md says how to start it.
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { answer } from "./app.mjs";

const port = Number(process.env.PORT ?? 4000);
const origin = `http://127.0.0.1:${port}`;

createServer(async (incoming, outgoing) => {
  try {
    const request = new Request(origin + incoming.url, {
      method: incoming.method,
      headers: Object.fromEntries(
        Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]),
      ),
      body: incoming.method === "POST" ? await text(incoming) : null,
    });
    const response = await answer(request, incoming.socket.remoteAddress);
    outgoing.writeHead(response.status, [...response.headers].flat()).end(await response.text());
  } catch (error) {
    console.error(error);
    outgoing.writeHead(500).end("Something went wrong.");
  }
}).listen(port, "127.0.0.1", () => console.log(`The example is at ${origin}`));
