"use client";

import { useRouter } from "next/navigation";
import { useEffect } from "react";
import { DAY, SECOND } from "@/lib/platform/time";
import { ZONE_COOKIE } from "@/lib/platform/zone";

const KEPT_FOR = 365 * DAY;

/** Tells the server the browser's time zone, and has the page counted again if that is news. */
export function TellZone(): null {
  const router = useRouter();
  useEffect(() => {
    const own = `${ZONE_COOKIE}=${encodeURIComponent(Intl.DateTimeFormat().resolvedOptions().timeZone)}`;
    const told = document.cookie.split("; ").find((cookie) => cookie.startsWith(`${ZONE_COOKIE}=`));
    if (own === (told ?? `${ZONE_COOKIE}=UTC`)) return;
    const secure = location.protocol === "https:" ? "; Secure" : "";
    document.cookie = `${own}; Path=/admin; Max-Age=${KEPT_FOR / SECOND}; SameSite=Lax${secure}`;
    router.refresh();
  }, [router]);
  return null;
}
