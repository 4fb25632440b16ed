import type { ReactNode } from "react";
import { CHECKBOX_CLASS } from "@/components/ui/inputs";
import { Time } from "@/components/ui/time";
import type { Maker } from "@/lib/gate/take-over";

const ANSWERS: [Maker, string, string][] = [
  ["me", "Yes, that was me", "The account stays as it is."],
  [
    "someone_else",
    "No, that was someone else",
    "You get a new account. The other is closed to logins, and any plan on it ends.",
  ],
];

/** For a reset of an account whose address was never confirmed. */
export function WhoMadeIt({
  signedUpAt,
  presumed,
}: {
  signedUpAt: number;
  presumed: Maker | null;
}): ReactNode {
  return (
    <fieldset className="space-y-2">
      <legend className="font-medium">
        Did you sign up on <Time at={signedUpAt} as="date" />?
      </legend>
      {ANSWERS.map(([maker, answer, effect]) => (
        <label key={maker} className="flex cursor-pointer gap-2.5">
          <input
            type="radio"
            name="maker"
            value={maker}
            defaultChecked={maker === presumed}
            className={`${CHECKBOX_CLASS} mt-0.5`}
          />
          <span>
            {answer}
            <span className="block text-muted">{effect}</span>
          </span>
        </label>
      ))}
    </fieldset>
  );
}
