import type { ReactNode } from "react";
import type { Act } from "@/components/ui/action-form";
import type { Overview } from "@/lib/dashboard/overview";
import type { Period } from "@/lib/risk/vocabulary";
import { WhoIsHurt } from "./friction";
import { WhatWasSaved } from "./savings";
import { WhatNeedsMe } from "./waiting";

type Props = Overview & { days: Period; setWorth?: Act };

export function OverviewBoard({ waiting, savings, friction, days, setWorth }: Props): ReactNode {
  return (
    <>
      <WhatNeedsMe {...waiting} />
      <WhatWasSaved {...savings} days={days} setWorth={setWorth} />
      <WhoIsHurt {...friction} days={days} />
    </>
  );
}
