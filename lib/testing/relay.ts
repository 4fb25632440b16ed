import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Stands between a test's server and its PostgreSQL, which it can make seem gone or frozen, or exchange for another. */
export async function startRelay(databaseUrl) {
  const url = new URL(databaseUrl);
  let target = url.port;
  const sockets = new Set();
  let state = "open";
  const server = createServer({ noDelay: true }, (near) => {
    if (state === "gone") return near.resetAndDestroy();
    const far = connect({ host: url.hostname, port: Number(target), noDelay: true });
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
  return {
    url: url.href,
    set,
    /** As when a name in DNS is changed, connections that are open stay where they are. */
    pointAt: (other) => void (target = new URL(other).port),
    close: () => (set("gone"), once(server.close(), "close")),
  };
}
