/** Sends one message, and reads the service's answer. */
import type { Destination } from "@/db/queries/system/alerts";
import { HOUR, MINUTE, SECOND } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { describeUnsent, sendMail } from "../mail/deliver";
import { postJson, type Answer } from "../post";
import { alertMail, discordPayload, slackPayload, type Draft } from "./formats";

interface Sent {
  state: NonNullable<Destination["state"]>;
  result: string;
  /** Set if the service has asked us to slow down. */
  waitMs?: number;
}

/** The webhook was revoked, or its channel is gone. Discord restricts a sender that keeps trying one. */
const GONE = [401, 403, 404, 410];

/** Both services give seconds in the header, and Discord in the body too. */
function waitOf({ retryAfter, refusal }: Answer): number {
  const seconds = Number(retryAfter ?? /"retry_after":\s*([\d.]+)/.exec(refusal)?.[1]);
  return seconds > 0 ? Math.min(Math.ceil(seconds) * SECOND, HOUR) : MINUTE;
}

/** Slack's word for the error, or Discord's number. Any other text might quote the address. */
const codeIn = (refusal: string): string | undefined =>
  /^[a-z]+(?:_[a-z]+){1,7}$/.exec(refusal)?.[0] ?? /"code":\s*(\d{1,7})\b/.exec(refusal)?.[1];

function read(answer: Answer): Sent {
  const code = codeIn(answer.refusal);
  const result = code ? `${answer.result} (${code})` : answer.result;
  if (answer.delivered) return { state: "delivered", result };
  if (answer.status === 429) return { state: "undelivered", result, waitMs: waitOf(answer) };
  return { state: GONE.includes(answer.status ?? 0) ? "stopped" : "undelivered", result };
}

export async function send(
  services: Services,
  { channel, address }: Destination,
  draft: Draft,
): Promise<Sent> {
  if (channel === "slack")
    return read(await postJson(address, JSON.stringify(slackPayload(draft))));
  if (channel === "discord") {
    // Without it, Discord reports no error for a message that it did not save.
    const url = new URL(address);
    url.searchParams.set("wait", "true");
    return read(await postJson(url.href, JSON.stringify(discordPayload(draft))));
  }
  const unsent = await sendMail(services, address, alertMail(draft));
  if (unsent)
    return { state: unsent.final ? "stopped" : "undelivered", result: describeUnsent(unsent) };
  const result = services.config.smtpUrl
    ? "The mail server accepted it"
    : "Written to a file, since SMTP_URL is not set";
  return { state: "delivered", result };
}
