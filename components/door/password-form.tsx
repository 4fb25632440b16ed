"use client";

import { useState, type ReactNode } from "react";
import { ActForm, type Act } from "@/components/desk/act-form";
import { Button } from "@/components/ui/button";
import { Input } from "@/components/ui/inputs";
import { Notice } from "@/components/ui/notice";

export function PasswordForm({ change }: { change: Act }): ReactNode {
  const [open, setOpen] = useState(false);
  const [notice, setNotice] = useState<string>();
  if (open) {
    const act: Act = (form) => change(form).then((state) => (setNotice(state.notice), state));
    return (
      <ActForm act={act} hidden={{}} submit="Save the password" onClose={() => setOpen(false)}>
        <Input
          title="Current password"
          name="current"
          type="password"
          autoComplete="current-password"
          autoFocus
        />
        <Input title="New password" name="password" type="password" autoComplete="new-password" />
      </ActForm>
    );
  }
  return (
    <>
      {notice && <Notice kind="info">{notice}</Notice>}
      <Button onClick={() => setOpen(true)}>Change your password</Button>
    </>
  );
}
