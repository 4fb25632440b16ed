import { GeistMono } from "geist/font/mono";
import { GeistSans } from "geist/font/sans";
import type { Metadata } from "next";
import { headers } from "next/headers";
import type { ReactNode } from "react";
import { DemoBanner } from "@/components/demo/banner";
import { HOLD_EARLY_SUBMIT } from "@/components/auth/early-submit";
import { watchForLostScripts } from "@/components/ui/lost-scripts";
import { ReloadedProvider, UnsentNotice } from "@/components/ui/reloaded";
import { cookieName } from "@/lib/auth/visitor";
import { readReloaded, RELOADED_COOKIE, RELOADED_HEADER } from "@/lib/platform/reloaded";
import { SIMULATOR_PATH } from "@/lib/services/demo";
import { getServices } from "@/lib/services";
import "./globals.css";

// Settings are read at start and each page has its own nonce, so nothing is rendered at build time.
export const dynamic = "force-dynamic";

export const metadata: Metadata = {
  title: { default: "Gatehouse", template: "%s · Gatehouse" },
  description: "Stops multi-accounting, account sharing and unpaid usage, with Stripe Radar.",
  icons: "/icon.svg",
};

export default async function RootLayout({
  children,
}: {
  children: ReactNode;
}): Promise<ReactNode> {
  const sent = await headers();
  const nonce = sent.get("x-nonce") ?? undefined;
  const { demo, config } = getServices();
  const watch = watchForLostScripts(cookieName(config.appUrl, RELOADED_COOKIE));
  return (
    <html lang="en" className={`${GeistSans.variable} ${GeistMono.variable}`}>
      <head>
        <script nonce={nonce} dangerouslySetInnerHTML={{ __html: HOLD_EARLY_SUBMIT }} />
        <script nonce={nonce} dangerouslySetInnerHTML={{ __html: watch }} />
        {/* eslint-disable-next-line @next/next/no-sync-scripts -- loadStripe must find the stand-in there already */}
        {demo && <script src={`${SIMULATOR_PATH}/stripe.js`} />}
      </head>
      <body className="flex min-h-dvh flex-col bg-page text-sm text-ink antialiased">
        {demo && (
          <DemoBanner condition={demo.condition()} shareLoaded={demo.history.shareLoaded()} />
        )}
        <ReloadedProvider kept={readReloaded(sent.get(RELOADED_HEADER) ?? "")}>
          <UnsentNotice className="mx-auto p-3" />
          {children}
        </ReloadedProvider>
      </body>
    </html>
  );
}
