import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, globalAgent } from "node:https";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { createMetrics } from "@/lib/platform/metrics";
import { makeCertificates } from "@/lib/testing/certificates";
import { createStripeClient } from "./client";

test("over TLS, an unknown authority gets no request, and a known one gets them on one connection", async () => {
  const { files, authority, remove } = makeCertificates();
  const seen = [];
  const server = createServer(
    { cert: files["server.crt"], key: files["server.key"] },
    async (request, response) => {
      const { url, headers, socket } = request;
      seen.push([url, headers.authorization, await text(request), socket.remotePort]);
      response.end('{"name":"Zoë"}');
    },
  );
  await once(server.listen(0, "localhost"), "listening");
  onTestFinished(() => {
    delete globalAgent.options.ca;
    server.close().closeAllConnections();
    remove();
  });
  const apiBase = `https://localhost:${server.address().port}`;
  const client = createStripeClient({ secretKey: "sk_test_1", apiBase }, Date.now, createMetrics());
  const reply = z.object({ name: z.string() });
  const send = () =>
    client.send({ method: "POST", path: "/v1/customers", params: { name: "Zoë" }, reply });

  expect([(await send()).error.fault, seen]).toEqual(["unreachable", []]);

  globalAgent.options.ca = readFileSync(authority);
  expect([await send(), await send()]).toEqual(Array(2).fill({ ok: true, value: { name: "Zoë" } }));
  const first = ["/v1/customers", "Bearer sk_test_1", "name=Zo%C3%AB", seen[0][3]];
  expect(seen).toEqual([first, first]);
});
