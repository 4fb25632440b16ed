"use client";

import { useActionState, type ReactNode } from "react";
import type { FormAction } from "@/lib/fields";
import { messages } from "@/lib/messages";
import type { ButtonProps } from "./button";
import { Notice } from "./notice";
import { SubmitButton } from "./submit-button";

interface Props extends ButtonProps {
  action: FormAction;
}

/** A button that runs one server action, and shows what came of it. */
export function ActionButton({ action, ...button }: Props): ReactNode {
  const [{ error, notice }, post] = useActionState(action, {});
  return (
    <form action={post} className="space-y-3">
      <SubmitButton {...button} />
      {error && <Notice kind="error">{messages[error]}</Notice>}
      {notice && <Notice kind="info">{notice}</Notice>}
    </form>
  );
}
