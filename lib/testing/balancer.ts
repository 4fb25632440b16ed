import { once } from "node:events";
import { createServer, request } from "node:http";

/** The least sticky load balancer: one server gives every page, and the other takes every post. */
export async function startBalancer() {
  const ports = { reading: null, posting: null };
  const server = createServer((incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    const port = method === "POST" ? ports.posting : ports.reading;
    const onward = request({ host: "127.0.0.1", port, method, path, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    ).on("error", () => outgoing.destroy());
    incoming.pipe(onward);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    ports,
    close: () => (server.closeAllConnections(), once(server.close(), "close")),
  };
}
