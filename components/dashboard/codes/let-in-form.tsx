"use client";

import { useState, type ReactNode } from "react";
import { ActForm, type Act } from "@/components/ui/action-form";
import { Button } from "@/components/ui/button";
import { Input } from "@/components/ui/inputs";

interface Props {
  attempt: string;
  letIn: Act;
  /** What it will do. */
  children: ReactNode;
}

export function LetInForm({ attempt, letIn, children }: Props): ReactNode {
  const [open, setOpen] = useState(false);
  if (!open) return <Button onClick={() => setOpen(true)}>Let in without the code</Button>;
  return (
    <ActForm act={letIn} hidden={{ attempt }} submit="Let in" onClose={() => setOpen(false)}>
      {children}
      <Input title="Reason" name="reason" placeholder="How you know who is asking" autoFocus />
    </ActForm>
  );
}
