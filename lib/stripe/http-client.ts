/**
 * Carries the SDK's requests. Its client for Node times only silence, and not the whole reply. Its client
 * for fetch takes as much processor time as the rest of a decision.
 */
import { request as plainRequest, type IncomingMessage } from "node:http";
import { request as secureRequest } from "node:https";
import Stripe from "stripe";
import { readReply } from "./faults";

type Client = NonNullable<NonNullable<ConstructorParameters<typeof Stripe>[1]>["httpClient"]>;
type Reply = Awaited<ReturnType<Client["makeRequest"]>>;

function replyOf({ statusCode = 0, headers }: IncomingMessage, text: string): Reply {
  return {
    getStatusCode: () => statusCode,
    getHeaders: () => headers as ReturnType<Reply["getHeaders"]>,
    getRawResponse: () => null,
    toJSON: () => Promise.resolve(readReply(text)),
    toStream: () => null,
  };
}

export const httpClient: Client = {
  getClientName: () => "node",
  makeRequest: (host, port, path, method, headers, body, protocol, timeout) =>
    new Promise((resolve, reject) => {
      const send = protocol === "http" ? plainRequest : secureRequest;
      const request = send(
        `${protocol}://${host}:${port}${path}`,
        { method, headers },
        (response) => {
          let text = "";
          response.setEncoding("utf8").on("data", (chunk: string) => (text += chunk));
          response.on("error", fail).on("end", () => {
            clearTimeout(timer);
            resolve(replyOf(response, text));
          });
        },
      );
      const timer = setTimeout(() => {
        reject(Stripe.HttpClient.makeTimeoutError());
        request.destroy();
      }, timeout);
      function fail(cause: Error): void {
        clearTimeout(timer);
        // Without its code, for which the SDK would try again by itself, and pass the deadline.
        reject(new Error(cause.message, { cause }));
      }
      request.on("error", fail).end(body);
    }),
};
