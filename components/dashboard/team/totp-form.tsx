"use client";

import { useState, type ReactNode } from "react";
import { ActForm, type Act } from "@/components/ui/action-form";
import { Button } from "@/components/ui/button";
import { CodeBlock } from "@/components/ui/code-block";
import { Input } from "@/components/ui/inputs";
import { Notice } from "@/components/ui/notice";

interface Props {
  /** What to put into the app. Null once the second factor is on. */
  offer: { qr: string; key: string } | null;
  hasPassword: boolean;
  /** Its notice is the recovery codes. */
  enable: Act;
  disable: Act;
}

export function TotpForm({ offer, hasPassword, enable, disable }: Props): ReactNode {
  const [open, setOpen] = useState(false);
  const [codes, setCodes] = useState<string>();
  const act: Act = (form) =>
    (offer ? enable : disable)(form).then((state) => (setCodes(state.notice), state));
  if (!open) {
    return (
      <>
        {codes && (
          <>
            <Notice kind="warning">
              Keep these codes, since they are not shown again. Each works once in place of the app.
            </Notice>
            <CodeBlock title="Recovery codes" code={codes} />
          </>
        )}
        <Button variant={offer ? "primary" : "secondary"} onClick={() => setOpen(true)}>
          {offer ? "Set up a second factor" : "Turn the second factor off"}
        </Button>
      </>
    );
  }
  return (
    <ActForm
      act={act}
      hidden={{}}
      submit={offer ? "Turn it on" : "Turn it off"}
      onClose={() => setOpen(false)}
    >
      {offer && (
        <>
          <p>Scan this with an authenticator app, or type its key there.</p>
          {/* eslint-disable-next-line @next/next/no-img-element -- it is a data URL, with nothing to optimise */}
          <img src={offer.qr} alt="A QR code of the key below" className="size-44 rounded-md" />
          <code className="block font-mono text-xs wrap-anywhere select-all">{offer.key}</code>
        </>
      )}
      <Input title="Code from the app" name="code" autoComplete="one-time-code" autoFocus />
      {hasPassword && (
        <Input
          title="Your password"
          name="password"
          type="password"
          autoComplete="current-password"
        />
      )}
    </ActForm>
  );
}
