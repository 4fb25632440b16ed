import type { ReactNode } from "react";
import { Nav } from "@/components/dashboard/frame/nav";
import { Palette } from "@/components/dashboard/frame/palette";
import { Shortcuts } from "@/components/dashboard/frame/shortcuts";
import { TellZone } from "@/components/dashboard/frame/tell-zone";
import { HealthBanner } from "@/components/dashboard/health/health";
import { label } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { Logo } from "@/components/ui/logo";
import { SubmitButton } from "@/components/ui/submit-button";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getChecks } from "@/lib/dashboard/health";
import { operatorLogOutAction } from "./actions";

export default async function DashboardLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  // For the name and the banner. What guards the data is that each page needs its own OperatorContext.
  const context = await requireOperator();
  const { operator, config } = context;
  return (
    <div className="flex grow flex-col lg:flex-row">
      <a href="#content" className="card sr-only z-20 focus:not-sr-only focus:absolute focus:p-3">
        Skip to the content
      </a>
      <header className="shrink-0 border-b bg-surface lg:w-52 lg:border-r lg:border-b-0">
        <div className="flex items-center gap-x-2 gap-y-3 p-3 max-lg:flex-wrap lg:sticky lg:top-0 lg:max-h-dvh lg:flex-col lg:items-stretch lg:overflow-y-auto">
          <div className="flex px-2 lg:py-1">
            <Logo href="/admin" />
          </div>
          <Palette />
          <Nav>
            <div className="space-y-2 border-t pt-2">
              <p className="px-2.5 text-xs">
                <TextLink
                  href="/admin/security"
                  className="block truncate py-1"
                  title={`${operator.email}: your password and second factor`}
                >
                  {operator.email}
                </TextLink>
                <span className="text-muted">
                  {label(operator.role)} · {config.mode} mode
                </span>
              </p>
              <div className="flex justify-between">
                <form action={operatorLogOutAction}>
                  <SubmitButton>Log out</SubmitButton>
                </form>
                <Shortcuts />
              </div>
            </div>
          </Nav>
        </div>
      </header>
      <main
        id="content"
        className="mx-auto w-full max-w-[90rem] min-w-0 flex grow flex-col gap-8 px-4 py-6 sm:px-7"
      >
        <TellZone />
        <div className="grow space-y-5">
          <HealthBanner checks={await getChecks(context)} />
          {children}
        </div>
        {/* DB-IP's licence asks for this link on the pages that show its data. */}
        <p className="text-xs text-muted">
          <a href="https://db-ip.com" rel="noreferrer" className="underline">
            IP Geolocation by DB-IP
          </a>
        </p>
      </main>
    </div>
  );
}
