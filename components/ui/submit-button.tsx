"use client";

import type { ReactNode } from "react";
import { useFormStatus } from "react-dom";
import { Button, type ButtonProps } from "./button";

/** Rests while its form is being sent, so that a double click sends it once. */
export function SubmitButton({ disabled, ...props }: ButtonProps): ReactNode {
  const { pending } = useFormStatus();
  return <Button type="submit" disabled={pending || disabled} {...props} />;
}
