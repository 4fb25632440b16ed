import type { ReactNode } from "react";
import type { ButtonProps } from "@/components/ui/button";
import { SubmitButton } from "@/components/ui/submit-button";

interface Props extends ButtonProps {
  open: (form: FormData) => Promise<void>;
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
