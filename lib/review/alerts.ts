/** Where alerts go. A webhook's URL lets anyone post to its channel, so it is never shown again or audited. */
import type { Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import {
  addDestination,
  deleteDestination,
  findDestination,
  listDestinations,
  updateDestination,
  type Destination,
} from "@/db/queries/system/alerts";
import { ensureJob } from "@/db/queries/system/jobs";
import type { AuditValues } from "@/db/schema";
import type { OperatorContext } from "@/lib/auth/sessions";
import { testMessage } from "@/lib/notify/alerts/message";
import { send } from "@/lib/notify/alerts/send";
import { checkEmail } from "@/lib/platform/fields";
import { newId } from "@/lib/platform/ids";
import { fail, ok, type Code, type Result } from "@/lib/platform/messages";
import {
  ALERT_CHANNELS,
  ALERT_KINDS,
  isOneOf,
  type AlertChannel,
  type AlertKind,
} from "@/lib/risk/vocabulary";
import { forAdmins } from "./admins";
import { audit } from "./audit";
import { isEndpointUrl } from "./settings";

const DESTINATIONS_AT_MOST = 20;

/** Other hosts are taken too, since proxies and other chat servers speak these formats. */
const HOSTS = { slack: /(^|\.)slack\.com$/, discord: /(^|\.)discord(app)?\.com$/ };

/** All of an address that may be shown. */
export const shownAddress = ({
  channel,
  address,
}: Pick<Destination, "channel" | "address">): string =>
  channel === "mail" ? address : `${new URL(address).host}/…`;

const described = (row: Pick<Destination, "channel" | "address" | "kinds">): AuditValues => ({
  channel: row.channel,
  to: shownAddress(row),
  kinds: row.kinds.join(", "),
});

const kindsIn = (given: string[]): AlertKind[] =>
  ALERT_KINDS.filter((kind) => given.includes(kind));

function checkAddress(
  context: OperatorContext,
  channel: AlertChannel,
  address: string,
): Code | null {
  if (channel === "mail") return checkEmail(address);
  if (!isEndpointUrl(context, address)) return "webhook_url_invalid";
  const other = HOSTS[channel === "slack" ? "discord" : "slack"];
  return other.test(new URL(address).hostname) ? "alert_channel_mismatch" : null;
}

export function addAlertDestination(
  context: OperatorContext,
  given: { name: string; channel: string; address: string; kinds: string[] },
): Promise<Result<string>> {
  return forAdmins(context, async () => {
    const { channel } = given;
    const [name, address, kinds] = [given.name.trim(), given.address.trim(), kindsIn(given.kinds)];
    if (!isOneOf(ALERT_CHANNELS, channel)) return fail("alert_channel_invalid");
    // The name is shown to reviewers, so a URL that was pasted into the wrong field is refused.
    if (!/^\P{Cc}{1,80}$/u.test(name) || name.includes("://")) return fail("alert_name_invalid");
    const problem = checkAddress(context, channel, address);
    if (problem) return fail(problem);
    if (kinds.length === 0) return fail("alert_kinds_missing");
    return context.db.write(
      async (tx) => {
        const others = await listDestinations(tx);
        if (others.some((other) => other.address === address)) return fail("destination_exists");
        if (others.length >= DESTINATIONS_AT_MOST) return fail("too_many_destinations");
        const row = { id: newId("dest"), name, channel, address, kinds, createdAt: context.now() };
        await addDestination(tx, row);
        await audit(context, tx, { action: "alerts_added", subject: name, after: described(row) });
        return ok(row.id);
      },
      [lock.row("destinations")],
    );
  });
}

function change(
  context: OperatorContext,
  id: string,
  work: (tx: Tx, destination: Destination) => Promise<Result<null>>,
): Promise<Result<null>> {
  return forAdmins(context, () =>
    context.db.write(
      async (tx) => {
        const destination = await findDestination(tx, id);
        return destination ? work(tx, destination) : fail("not_found");
      },
      [lock.row("destination", id)],
    ),
  );
}

export function chooseAlertKinds(
  context: OperatorContext,
  id: string,
  given: string[],
): Promise<Result<null>> {
  const kinds = kindsIn(given);
  return change(context, id, async (tx, old) => {
    if (kinds.length === 0) return fail("alert_kinds_missing");
    await updateDestination(tx, id, { kinds });
    await audit(context, tx, {
      action: "alerts_changed",
      subject: old.name,
      before: described(old),
      after: described({ ...old, kinds }),
    });
    return ok(null);
  });
}

export function removeAlertDestination(
  context: OperatorContext,
  id: string,
): Promise<Result<null>> {
  return change(context, id, async (tx, old) => {
    await deleteDestination(tx, id);
    await audit(context, tx, {
      action: "alerts_removed",
      subject: old.name,
      before: described(old),
    });
    return ok(null);
  });
}

/** Sent at once, so that the admin sees the answer. If it arrives, a stopped destination gets what it missed. */
export function sendTestAlert(context: OperatorContext, id: string): Promise<Result<null>> {
  const { db, now, config } = context;
  return forAdmins(context, async () => {
    const destination = await findDestination(db.read, id);
    if (!destination) return fail("not_found");
    const { state, result } = await send(context, destination, () => testMessage(config));
    await db.write(
      async (tx) => {
        await updateDestination(tx, id, { state, result, triedAt: now() });
        if (state !== "stopped") await ensureJob(tx, "deliver_alerts", id, now());
      },
      [lock.row("destination", id)],
    );
    return state === "delivered" ? ok(null) : fail("test_undelivered");
  });
}
