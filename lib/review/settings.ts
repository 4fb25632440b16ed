/** API keys and the outgoing webhook. Both give access to everything, so they are for admins alone. */
import { randomBytes } from "node:crypto";
import { lock } from "@/db/locks";
import { listApiKeys, updateLiveKey } from "@/db/queries/operators/api-keys";
import { findDelivery, updateDelivery } from "@/db/queries/system/deliveries";
import { ensureJob, retryJobs } from "@/db/queries/system/jobs";
import { setMeta } from "@/db/queries/system/meta";
import { createApiKey } from "@/lib/auth/api-keys";
import type { OperatorContext } from "@/lib/auth/sessions";
import { findEndpoint } from "@/lib/notify/webhooks";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { hasLogin, isLoopback } from "@/lib/platform/network";
import type { Scope } from "@/lib/risk/vocabulary";
import { forAdmins } from "./admins";
import { audit } from "./audit";

export function addKey(
  context: OperatorContext,
  name: string,
  scope: Scope,
): Promise<Result<string>> {
  return forAdmins(context, () => createApiKey(context, name, scope, context.operator.email));
}

export function revokeKey(context: OperatorContext, id: string): Promise<Result<null>> {
  return forAdmins(context, async () => {
    await context.db.write(
      async (tx) => {
        const key = (await listApiKeys(tx)).find((row) => row.id === id && row.revokedAt === null);
        if (!key) return;
        await updateLiveKey(tx, id, { revokedAt: context.now() });
        await audit(context, tx, {
          action: "key_revoked",
          subject: id,
          before: { name: key.name, scope: key.scope },
        });
      },
      [lock.row("api key", id)],
    );
    return ok(null);
  });
}

export function isEndpointUrl({ config }: OperatorContext, text: string): boolean {
  const url = text.length <= 2000 ? URL.parse(text) : null;
  if (!url || url.username || url.password || hasLogin(text)) return false;
  return (
    url.protocol === "https:" ||
    (url.protocol === "http:" && (config.mode !== "live" || isLoopback(url.hostname)))
  );
}

/** Reviewers read the audit page, and the rest of an address may hold a token. */
const originOf = (url = ""): string | null => URL.parse(url)?.origin ?? null;

/** An empty address turns webhooks off. A changed one keeps the signing secret; turning them off drops it. */
export function setEndpoint(context: OperatorContext, given: string): Promise<Result<null>> {
  const url = given.trim();
  return forAdmins(context, async () => {
    if (url !== "" && !isEndpointUrl(context, url)) return fail("webhook_url_invalid");
    await context.db.write(
      async (tx) => {
        const old = await findEndpoint(tx);
        await audit(context, tx, {
          action: "webhook_set",
          subject: "Outgoing webhooks",
          before: { origin: originOf(old?.url) },
          after: { origin: originOf(url) },
        });
        const secret = old?.secret ?? `whsec_${randomBytes(32).toString("base64")}`;
        await setMeta(tx, "webhook_endpoint", JSON.stringify(url === "" ? null : { url, secret }));
      },
      [lock.row("webhook_endpoint")],
    );
    return ok(null);
  });
}

/** Sends the same message again, under the same webhook-id. */
export function resendDelivery(context: OperatorContext, id: string): Promise<Result<null>> {
  return forAdmins(context, () =>
    context.db.write(
      async (tx) => {
        if (!(await findDelivery(tx, id)) || !(await findEndpoint(tx))) return fail("not_found");
        await updateDelivery(tx, id, { deliveredAt: null });
        await retryJobs(tx, context.now(), id);
        await ensureJob(tx, "deliver_webhook", id, context.now());
        return ok(null);
      },
      [lock.archive],
    ),
  );
}
