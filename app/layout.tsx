import { GeistMono } from "geist/font/mono";
import { GeistSans } from "geist/font/sans";
import type { Metadata } from "next";
import { headers } from "next/headers";
import type { ReactNode } from "react";
import { DemoBanner } from "@/components/demo/banner";
import { HOLD_EARLY_SUBMIT } from "@/components/auth/early-submit";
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
  const nonce = (await headers()).get("x-nonce") ?? undefined;
  const { demo } = getServices();
  return (
    <html lang="en" className={`${GeistSans.variable} ${GeistMono.variable}`}>
      <head>
        <script nonce={nonce} dangerouslySetInnerHTML={{ __html: HOLD_EARLY_SUBMIT }} />
        {/* eslint-disable-next-line @next/next/no-sync-scripts -- loadStripe must find the stand-in there already */}
        {demo && <script src={`${SIMULATOR_PATH}/stripe.js`} />}
      </head>
      <body className="flex min-h-dvh flex-col bg-page text-sm text-ink antialiased">
        {demo && (
          <DemoBanner condition={demo.condition()} shareLoaded={demo.history.shareLoaded()} />
        )}
        {children}
      </body>
    </html>
  );
}
