import Link from "next/link";
import type { ReactNode } from "react";
import { Notice } from "@/components/ui/notice";
import { casesView } from "./views";

export function TextLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link href={href} prefetch={false} className="link">
      {children}
    </Link>
  );
}

export const caseLink = (id: string | null): ReactNode =>
  id && <TextLink href={casesView.href({ open: id })}>Open the case</TextLink>;

/** For a link whose row doesn't exist. */
export const NoSuchRow = ({ what }: { what: string }): ReactNode => (
  <Notice kind="warning">There is no {what} with the id in this link.</Notice>
);
