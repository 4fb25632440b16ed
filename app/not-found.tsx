import Link from "next/link";
import type { ReactNode } from "react";
import { Panel } from "@/components/ui/panel";

export default function NotFound(): ReactNode {
  return (
    <Panel title="There is no such page" intro="The link may be old, or mistyped.">
      <Link href="/" className="link">
        Go to the home page
      </Link>
    </Panel>
  );
}
