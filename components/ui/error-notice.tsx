import { useEffect, type ReactNode } from "react";
import { Button } from "./button";
import { reloadIfScriptLost } from "./lost-scripts";

export interface ErrorProps {
  error: Error & { digest?: string };
}

export function ErrorNotice({ error }: ErrorProps): ReactNode {
  useEffect(() => {
    reloadIfScriptLost({ unsent: false });
  }, []);
  return (
    <div role="alert" className="card space-y-3 p-8 text-center">
      <h1 className="text-base font-semibold">This page could not be loaded</h1>
      <p className="text-muted">
        Something went wrong on our side.
        {error.digest && ` The server’s log has it under ${error.digest}.`}
      </p>
      <Button onClick={() => window.location.reload()}>Try again</Button>
    </div>
  );
}
