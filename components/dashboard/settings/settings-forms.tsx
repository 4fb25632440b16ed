"use client";

import { useState, type ReactNode } from "react";
import { SecretForm } from "@/components/dashboard/shared/secret-form";
import { ActForm, type Act } from "@/components/ui/action-form";
import { Button } from "@/components/ui/button";
import { Input, Select } from "@/components/ui/inputs";
import { mono } from "@/components/ui/section";
import type { Endpoint } from "@/lib/notify/webhooks";

const SCOPES: [string, string][] = [
  ["decide", "decide: attempts, access and payments"],
  ["all", "all: also lists and verdicts"],
];

export function KeyForm({ create }: { create: Act }): ReactNode {
  return (
    <SecretForm button="New key" submit="Make the key" secret="it" make={create}>
      <Input title="Name" name="name" autoFocus className="grow" />
      <Select title="Scope" name="scope" options={SCOPES} />
    </SecretForm>
  );
}

export function EndpointForm({
  endpoint,
  save,
}: {
  endpoint: Endpoint | null;
  save: Act;
}): ReactNode {
  const [open, setOpen] = useState(false);
  if (open) {
    return (
      <ActForm act={save} hidden={{}} submit="Save the address" onClose={() => setOpen(false)}>
        <Input
          title="Address"
          name="url"
          autoFocus
          defaultValue={endpoint?.url}
          placeholder="Leave it empty to turn webhooks off"
        />
      </ActForm>
    );
  }
  return (
    <div className="card flex flex-wrap items-center justify-between gap-3 p-4 wrap-anywhere">
      {endpoint ? (
        <div className="space-y-2">
          <p>They go to {mono(endpoint.url)}</p>
          <details>
            <summary className="cursor-pointer text-muted">Signing secret</summary>
            <code className="font-mono text-xs select-all">{endpoint.secret}</code>
          </details>
        </div>
      ) : (
        <p className="text-muted">No address is set, so none is sent.</p>
      )}
      <Button onClick={() => setOpen(true)}>Set the address</Button>
    </div>
  );
}
