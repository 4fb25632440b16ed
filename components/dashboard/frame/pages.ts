import {
  Activity,
  CreditCard,
  FolderOpen,
  Gauge,
  History,
  KeyRound,
  LayoutDashboard,
  ListChecks,
  Receipt,
  ScrollText,
  Settings,
  SlidersHorizontal,
  UserCheck,
  UserCog,
  Users,
  type LucideIcon,
} from "lucide-react";

interface Page {
  href: string;
  title: string;
  Icon: LucideIcon;
  /** Other words by which the palette finds it. */
  words?: string;
  shortcut?: string;
}

export const SECTIONS: { title: string; pages: Page[] }[] = [
  {
    title: "Review",
    pages: [
      { href: "/admin", title: "Overview", Icon: LayoutDashboard, words: "home" },
      {
        href: "/admin/cases",
        title: "Cases",
        Icon: FolderOpen,
        words: "queue rings",
        shortcut: "c",
      },
      { href: "/admin/accounts", title: "Accounts", Icon: Users, words: "customers users" },
    ],
  },
  {
    title: "Activity",
    pages: [
      {
        href: "/admin/evaluations",
        title: "Evaluations",
        Icon: UserCheck,
        words: "attempts sign-ups logins",
      },
      { href: "/admin/scans", title: "Scans", Icon: CreditCard, words: "subscriptions" },
      { href: "/admin/scans/runs", title: "Runs", Icon: History },
      { href: "/admin/payments", title: "Payments", Icon: Receipt },
    ],
  },
  {
    title: "Protection",
    pages: [
      { href: "/admin/rules", title: "Rules", Icon: Gauge, words: "levels noisy" },
      { href: "/admin/policy", title: "Policy", Icon: SlidersHorizontal, words: "backtest" },
      { href: "/admin/lists", title: "Lists", Icon: ListChecks, words: "allow block import" },
    ],
  },
  {
    title: "Manage",
    pages: [
      { href: "/admin/team", title: "Team", Icon: UserCog, words: "operators" },
      { href: "/admin/audit", title: "Audit", Icon: ScrollText, words: "log" },
      { href: "/admin/health", title: "Health", Icon: Activity, words: "jobs" },
      {
        href: "/admin/settings",
        title: "Settings",
        Icon: Settings,
        words: "api keys webhooks alerts",
      },
    ],
  },
];

export const LINKED_PAGES = SECTIONS.flatMap(({ pages }) => pages);

/** With those that the navigation has no link to. */
const ALL_PAGES: Page[] = [
  ...LINKED_PAGES,
  { href: "/admin/savings", title: "Savings", Icon: Receipt, words: "saved" },
  { href: "/admin/scans/prepayments", title: "Prepayments", Icon: Receipt },
  { href: "/admin/policy/versions", title: "Policy versions", Icon: History },
  {
    href: "/admin/security",
    title: "Your login",
    Icon: KeyRound,
    words: "security password second factor",
  },
];

/** The pages in which each typed word begins a word. */
export function findPages(typed: string): Page[] {
  const parts = typed.toLowerCase().split(/\s+/);
  return ALL_PAGES.filter(({ title, words = "" }) =>
    parts.every((part) => ` ${title} ${words}`.toLowerCase().includes(` ${part}`)),
  );
}
