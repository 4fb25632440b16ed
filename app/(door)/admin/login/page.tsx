import type { Metadata } from "next";
import type { ReactNode } from "react";
import { GateForm } from "@/components/door/gate-form";
import { Panel } from "@/components/ui/panel";
import { operatorLogInAction } from "../../actions";

export const metadata: Metadata = { title: "Operator login" };

export default function OperatorLoginPage(): ReactNode {
  return (
    <Panel
      title="Operator login"
      intro="The first login was printed when Gatehouse first started."
      footer={
        <>
          Lost it? Run{" "}
          <code className="font-mono text-xs text-ink">gatehouse operator add EMAIL</code>
        </>
      }
    >
      <GateForm
        name="login"
        action={operatorLogInAction}
        fields={["email", "password"]}
        submit="Log in"
      />
    </Panel>
  );
}
