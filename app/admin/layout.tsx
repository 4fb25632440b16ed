import type { ReactNode } from "react";
import { HealthBanner } from "@/components/desk/health";
import { Nav } from "@/components/desk/nav";
import { label } from "@/components/desk/words";
import { Logo } from "@/components/ui/logo";
import { SubmitButton } from "@/components/ui/submit-button";
import { requireDesk } from "@/lib/auth/cookie-session";
import { getChecks } from "@/lib/review/health";
import { operatorLogOutAction } from "./actions";

export default async function DeskLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  // For the name and the banner. What guards the data is that each page needs its own Desk.
  const desk = await requireDesk();
  const { operator, config } = desk;
  return (
    <div className="flex grow flex-col lg:flex-row">
      <header className="shrink-0 border-b bg-surface lg:w-52 lg:border-r lg:border-b-0">
        <div className="flex flex-wrap items-center justify-between gap-3 p-3 lg:sticky lg:top-0 lg:flex-col lg:items-stretch lg:gap-4">
          <div className="px-2 pt-1">
            <Logo href="/admin" />
          </div>
          <Nav />
          <form action={operatorLogOutAction} className="space-y-3 lg:border-t lg:px-2.5 lg:pt-4">
            <p className="text-xs max-lg:hidden">
              <span className="block truncate" title={operator.email}>
                {operator.email}
              </span>
              <span className="text-muted">
                {label(operator.role)} · {config.mode} mode
              </span>
            </p>
            <SubmitButton>Log out</SubmitButton>
          </form>
        </div>
      </header>
      <main className="mx-auto w-full max-w-[90rem] min-w-0 space-y-5 px-4 py-6 sm:px-7">
        <HealthBanner checks={await getChecks(desk)} />
        {children}
      </main>
    </div>
  );
}
