"use client";

import { useState, type ReactNode } from "react";
import { Confirm } from "@/components/dashboard/shared/confirm";
import { label, optionsOf, Word } from "@/components/dashboard/shared/labels";
import { ActionButton } from "@/components/ui/action-button";
import { ActForm, type Act } from "@/components/ui/action-form";
import { Button } from "@/components/ui/button";
import { Checkbox, Input, Select } from "@/components/ui/inputs";
import { mono } from "@/components/ui/section";
import { Empty } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ShownDestination } from "@/lib/dashboard/settings";
import type { FormAction } from "@/lib/platform/fields";
import { ALERT_CHANNELS, ALERT_KINDS, type AlertKind } from "@/lib/risk/vocabulary";

const KINDS: Record<AlertKind, string> = {
  ring: "New rings",
  surge: "Surges of sign-ups",
  dispute: "Disputes",
  health: "Changes of health",
};

interface Actions {
  add: Act;
  choose: Act;
  remove: Act;
  test: FormAction;
}

function Kinds({ chosen }: { chosen: readonly AlertKind[] }): ReactNode {
  return (
    <fieldset>
      <legend className="font-medium">Alerts to send</legend>
      <div className="flex flex-wrap gap-x-6">
        {ALERT_KINDS.map((kind) => (
          <Checkbox key={kind} name="kinds" value={kind} defaultChecked={chosen.includes(kind)}>
            {KINDS[kind]}
          </Checkbox>
        ))}
      </div>
    </fieldset>
  );
}

function NewDestination({ add }: Pick<Actions, "add">): ReactNode {
  const [channel, setChannel] = useState<string | null>(null);
  if (!channel) return <Button onClick={() => setChannel("slack")}>New destination</Button>;
  return (
    <ActForm act={add} hidden={{}} submit="Add the destination" onClose={() => setChannel(null)}>
      <div className="grid gap-3 sm:grid-cols-[8rem_14rem_minmax(0,1fr)]">
        <Select
          title="Send to"
          name="channel"
          autoFocus
          options={optionsOf(ALERT_CHANNELS)}
          onChange={(event) => setChannel(event.target.value)}
        />
        <Input title="Name" name="name" placeholder="Risk team" />
        <Input title={channel === "mail" ? "Email" : "Webhook URL"} name="address" />
      </div>
      {channel !== "mail" && (
        <p className="text-muted">
          {channel === "slack"
            ? "Make the URL under Incoming Webhooks in a Slack app of your own."
            : "Make the URL under Integrations in the channel’s settings."}{" "}
          It is a secret, so it won’t be shown again.
        </p>
      )}
      <Kinds chosen={ALERT_KINDS} />
    </ActForm>
  );
}

function Row({
  destination: { id, name, channel, to, kinds, state, result, triedAt },
  choose,
  remove,
  test,
}: Omit<Actions, "add"> & { destination: ShownDestination }): ReactNode {
  const [choosing, setChoosing] = useState(false);
  const hidden = { destination: id };
  return (
    <li className="space-y-3 p-4">
      <div className="flex flex-wrap items-start justify-between gap-3">
        <div className="min-w-0 space-y-1 wrap-anywhere">
          <h3 className="font-medium">{name}</h3>
          <p>
            {label(channel)}, at {mono(to)}
          </p>
          <p className="text-muted">{kinds.map((kind) => KINDS[kind]).join(" · ")}</p>
          {state && triedAt ? (
            <p>
              <Word>{state}</Word> <Time at={triedAt} /> {result}
              {state === "stopped" && ". Alerts wait until a test arrives."}
            </p>
          ) : (
            <p className="text-muted">Nothing has been sent yet.</p>
          )}
        </div>
        <div className="flex flex-wrap items-start gap-1">
          <ActionButton action={test} hidden={hidden}>
            Send a test
          </ActionButton>
          <Button variant="quiet" onClick={() => setChoosing(true)}>
            Choose alerts
          </Button>
          <Confirm button="Remove" question={`Remove “${name}”?`} act={remove} hidden={hidden}>
            <p>It gets no more alerts, and those that are waiting for it are dropped.</p>
          </Confirm>
        </div>
      </div>
      {choosing && (
        <ActForm act={choose} hidden={hidden} submit="Save" onClose={() => setChoosing(false)}>
          <Kinds chosen={kinds} />
        </ActForm>
      )}
    </li>
  );
}

export function AlertDestinations({
  destinations,
  add,
  ...actions
}: Actions & { destinations: ShownDestination[] }): ReactNode {
  return (
    <>
      {destinations.length === 0 ? (
        <Empty>
          Nobody is alerted yet. Add Slack, Discord or a mailbox to hear of a new ring, a surge of
          sign-ups, a dispute, or health turning red.
        </Empty>
      ) : (
        <ul aria-label="Destinations" className="card divide-y">
          {destinations.map((destination) => (
            <Row key={destination.id} destination={destination} {...actions} />
          ))}
        </ul>
      )}
      <NewDestination add={add} />
    </>
  );
}
