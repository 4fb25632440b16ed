"use client";

import type { ReactNode } from "react";
import { ErrorNotice, type ErrorProps } from "@/components/ui/error-notice";

export default function PageError(props: ErrorProps): ReactNode {
  return (
    <main className="mx-auto w-full max-w-md px-4 py-16">
      <ErrorNotice {...props} />
    </main>
  );
}
