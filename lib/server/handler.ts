import type { IncomingMessage, ServerResponse } from "node:http";

/** A promise stands for the work, which goes on even if the client has left. */
export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void> | void;
