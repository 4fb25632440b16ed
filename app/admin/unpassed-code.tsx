import type { ReactNode } from "react";
import { CodeSection } from "@/components/dashboard/codes/code";
import type { CodeDetail } from "@/lib/dashboard/codes";
import { letInAction } from "./actions";

/** In a case or on an account's page, while a code keeps someone out. */
export const UnpassedCode = ({ code }: { code: CodeDetail | null }): ReactNode =>
  code && <CodeSection {...code} linked letIn={letInAction} />;
