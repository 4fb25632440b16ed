import Link from "next/link";
import type { ReactNode } from "react";
import { buttonClass } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { casesView } from "./views";

interface Props {
  href: string;
  className?: string;
  children: ReactNode;
}

export const TextLink = ({ className = "", ...link }: Props): ReactNode => (
  <Link prefetch={false} className={`link ${className}`} {...link} />
);

export const ButtonLink = (link: Props): ReactNode => (
  <Link prefetch={false} className={buttonClass()} {...link} />
);

export const caseLink = (id: string | null): ReactNode =>
  id && <TextLink href={casesView.href({ open: id })}>Open the case</TextLink>;

/** For a link whose row doesn't exist. */
export const NoSuchRow = ({ what }: { what: string }): ReactNode => (
  <Notice kind="warning">There is no {what} with the id in this link.</Notice>
);
