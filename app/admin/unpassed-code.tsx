import type { ReactNode } from "react";
import { CodeSection } from "@/components/dashboard/codes/code";
import type { CodeDetail } from "@/lib/dashboard/codes";
import { letInAction } from "./actions";

interface Props {
  code: CodeDetail | null;
  /** The id of an attempt that the page has already introduced. */
  introduced?: string;
}

/** In a case or on an account's page, while a code keeps someone out. */
export const UnpassedCode = ({ code, introduced }: Props): ReactNode =>
  code && <CodeSection {...code} linked={code.attempt.id !== introduced} letIn={letInAction} />;
