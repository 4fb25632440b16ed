import { headers } from "next/headers";
import { notFound } from "next/navigation";
import { isFromOwnPage } from "@/lib/auth/own-page";
import { getServices } from "@/lib/services";
import type { Demo } from "@/lib/services/demo";

/**
 * Begins every action of the demo. They ask for no login, so only our own pages may post them.
 * Next refuses another site's Origin too, but lets a request through that has none.
 */
export async function requireDemo(): Promise<Demo> {
  const demo = getServices().demo ?? notFound();
  return isFromOwnPage(await headers()) ? demo : notFound();
}
