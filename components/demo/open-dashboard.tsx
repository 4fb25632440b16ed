import type { ReactNode } from "react";
import type { ButtonProps } from "@/components/ui/button";
import { SubmitButton } from "@/components/ui/submit-button";

export type OpenDashboardAction = (form: FormData) => Promise<void>;

interface Props extends ButtonProps {
  open: OpenDashboardAction;
  /** The page to go to, in place of the overview. */
  next?: string;
}

export function OpenDashboard({
  open,
  next = "",
  children = "Open the dashboard",
  ...button
}: Props): ReactNode {
  return (
    <form action={open}>
      <input type="hidden" name="next" value={next} />
      <SubmitButton {...button}>{children}</SubmitButton>
    </form>
  );
}
