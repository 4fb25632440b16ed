import { expect } from "vitest";
import { sleep } from "@/lib/platform/time";

/** Another app, which sends each request again under its Idempotency-Key until one of the servers answers it. */
export function startCaller(t, urls, key, answered, app = "app") {
  let tries = 0;
  async function post(path, body, name) {
    const init = {
      method: "POST",
      body: JSON.stringify(body),
      headers: { Authorization: `Bearer ${key}`, "Idempotency-Key": `${app} ${name}` },
    };
    for (;;) {
      const url = urls[tries++ % urls.length];
      const reply = await fetch(`${url}/api/v1${path}`, init)
        .then(async (response) => [response.status, await response.json()])
        .catch(() => null);
      if (reply && reply[0] !== 503)
        return (expect(reply[0], JSON.stringify(reply[1])).toBeLessThan(300), reply[1]);
      await sleep(100);
    }
  }
  let [going, sent] = [true, 0];
  async function caller() {
    while (going) {
      // Each person signs up twice, as from two tabs, and then logs in.
      const n = sent++;
      const [email, type] = [
        `${app}.${Math.floor(n / 3)}@example.com`,
        n % 3 === 2 ? "login" : "registration",
      ];
      const { id } = await post(
        "/attempts",
        { type, email, radar_session: t.company.radarSession(email) },
        `attempt ${n}`,
      );
      answered.set(id, null);
      await post(`/attempts/${id}/outcome`, { outcome: "success" }, `outcome ${n}`);
      answered.set(id, "success");
    }
  }
  const callers = Promise.all(Array.from({ length: 4 }, caller));
  return () => ((going = false), callers);
}
