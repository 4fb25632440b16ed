/** The driver's client, which also obeys `channel_binding=require`. By itself the driver only prefers it. */
import pg from "pg";
import { optionOf } from "./peer";

const UNBOUND = "it does not offer channel binding, which the URL requires";

interface Message {
  name: string;
  mechanisms?: string[];
}

/** As in psql, a server that asks for any other login gets no password, and one that asks for none is left. */
function requireBinding(connection: pg.Connection): void {
  let isBound = false;
  function isRefused({ name, mechanisms }: Message): boolean {
    if (name === "authenticationSASL") return !mechanisms?.includes("SCRAM-SHA-256-PLUS");
    if (name === "authenticationOk" || name === "readyForQuery") return !isBound;
    return name === "authenticationCleartextPassword" || name === "authenticationMD5Password";
  }
  // It is told of each message before the driver's own listener is.
  function check(message: Message): void {
    if (message.name === "authenticationSASLFinal") isBound = true;
    if (isRefused(message)) {
      connection.removeAllListeners(message.name).removeAllListeners("readyForQuery");
      connection.stream.destroy(new Error(UNBOUND));
    } else if (message.name === "readyForQuery") connection.off("message", check);
  }
  // The driver checks the server's last proof, and this is how it says that the proof was wrong.
  connection.on("message", check).on("error", () => (isBound = false));
}

export class Client extends pg.Client {
  constructor(config: pg.ClientConfig = {}) {
    super(config);
    if (optionOf(config.connectionString ?? "", "channel_binding") === "require")
      requireBinding(this.connection);
  }
}
