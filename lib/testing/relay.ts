import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Stands between a test's server and its PostgreSQL, which it can make seem gone or frozen. */
export async function startRelay(databaseUrl) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const sockets = new Set();
  let state = "open";
  const server = createServer({ noDelay: true }, (near) => {
    if (state === "gone") return near.resetAndDestroy();
    const far = connect({ ...target, noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on("data", (bytes) => state === "open" && to.write(bytes))
        .on("error", () => {})
        .on("close", () => (sockets.delete(from), to.destroy()));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = String(server.address().port);
  /** "open", "frozen" or "gone". */
  function set(next) {
    state = next;
    if (next !== "frozen") for (const socket of sockets) socket.destroy();
  }
  return { url: url.href, set, close: () => (set("gone"), once(server.close(), "close")) };
}
