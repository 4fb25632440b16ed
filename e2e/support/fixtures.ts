import { expect, test as base } from "@playwright/test";
import { deliverWebhooks } from "@/lib/demo/simulator/webhooks";
import { startBalancer } from "@/lib/testing/balancer";
import { launch, serve } from "@/lib/testing/command";
import { startOutside } from "@/lib/testing/outside";
import { codeIn } from "@/lib/testing/smtp";
import { ADMIN, Person } from "./person";

export { expect };

/** Serves the stand-in from Stripe.js's own address, so that the loader and the CSP are the real ones. */
async function routeStripeJs(context, { simulator }) {
  await context.route("https://js.stripe.com/**", async (route) => {
    const script = await (await fetch(`${simulator.url}/stripe.js`)).text();
    const body = script.replace("(document.currentScript).src", '("https://api.stripe.com/")');
    await route.fulfill({ contentType: "text/javascript", body });
  });
  await context.route("https://api.stripe.com/**", async (route) => {
    const response = await route.fetch({
      url: simulator.url + new URL(route.request().url()).pathname,
    });
    await route.fulfill({ response });
  });
}

/** Two servers that start together, each with a data folder of its own. No form is posted to the one that gave it. */
async function serveTwice(environment) {
  const { url, ports, close } = await startBalancer();
  const servers = await Promise.all(
    ["reading", "posting"].map(async (role) => {
      const server = await serve({
        ...environment,
        APP_URL: url,
        DATA_DIR: `${environment.DATA_DIR}-${role}`,
      });
      ports[role] = server.port;
      return server;
    }),
  );
  async function stop() {
    await close();
    const [a, b] = await Promise.all(servers.map((server) => server.stop()));
    return { code: a.code || b.code, stderr: a.stderr + b.stderr };
  }
  return { ...servers[0], url, stop };
}

export const test = base.extend({
  /** "sandbox" has keys, SMTP and a Stripe of its own. "demo" has none of those, and the small sample company. */
  mode: ["sandbox", { option: true }],
  settings: [{}, { option: true }],
  /** Whether the Stripe account has only the newer of Radar's APIs. The projects in the config set it. */
  newerApis: [false, { option: true }],

  outside: async ({}, provide) => {
    const outside = await startOutside();
    await provide(outside);
    await outside.close();
  },

  app: async ({ outside, mode, settings, newerApis }, provide) => {
    if (newerApis)
      outside.simulator.store.set("missingApis", {
        customer_evaluations: "route",
        payment_evaluations: "access",
      });
    const environment =
      mode === "demo"
        ? { DATA_DIR: outside.settings.DATA_DIR, DEMO_HISTORY: "small", ...settings }
        : {
            ...outside.settings,
            ADMIN_EMAIL: ADMIN.email,
            ADMIN_PASSWORD: ADMIN.password,
            ...settings,
          };
    const server = await (environment.DATABASE_URL ? serveTwice : serve)(environment);
    const stopWebhooks = new AbortController();
    const webhooks = deliverWebhooks(
      outside.simulator.store,
      `${server.url}/api/stripe/webhook`,
      stopWebhooks.signal,
    );
    let read = 0;
    const nextMail = async () => {
      await expect.poll(() => outside.smtp.mails.length).toBeGreaterThan(read);
      return outside.smtp.mails[read++];
    };
    await provide({
      ...server,
      nextMail,
      nextCode: async () => codeIn(await nextMail()),
      command: (...args) => launch(args, environment).done,
    });
    stopWebhooks.abort();
    await webhooks;
    const { code, stderr } = await server.stop();
    expect(
      stderr.split("\n").filter((line) => line && !/^\{"level":"(info|warn)"/.test(line)),
      "errors in the log",
    ).toEqual([]);
    expect(code).toBe(0);
  },

  /** Opens a browser with its own cookies. A console error, or a request to elsewhere than the app and `otherOrigins`, fails the story. */
  newPerson: async ({ browser, app, outside, mode, viewport }, provide) => {
    const people = [];
    await provide(async ({ otherOrigins = [], ...options } = {}) => {
      const context = await browser.newContext({ baseURL: app.url, viewport, ...options });
      const person = new Person(await context.newPage());
      context.on(
        "console",
        (message) => message.type() === "error" && person.problems.push(message.text()),
      );
      context.on("weberror", (error) => person.problems.push(String(error.error())));
      await context.route(
        (url) => ![app.url, options.baseURL, ...otherOrigins].includes(url.origin),
        (route) => (person.problems.push(`A request to ${route.request().url()}`), route.abort()),
      );
      if (mode === "sandbox") await routeStripeJs(context, outside);
      people.push(person);
      return person;
    });
    // Taken first: a page that is still loading fails once its routes are gone.
    const problems = people.flatMap((person) => person.unexpectedProblems());
    for (const { page } of people) {
      await page.context().unrouteAll({ behavior: "ignoreErrors" });
      await page.context().close();
    }
    expect(problems).toEqual([]);
  },

  /** Waits until Stripe has been told exactly these outcomes, each in its generation's words. */
  stripeHears: async ({ outside, newerApis }, provide) => {
    const newer = (report) =>
      report.replace("_success", "_decision:allowed").replace(/_failed.*/, "_decision:blocked");
    await provide((...reports) =>
      expect
        .poll(() => [...outside.reports(), ...outside.activities()].sort())
        .toEqual((newerApis ? reports.flatMap(newer) : reports).sort()),
    );
  },

  visitor: async ({ newPerson }, provide) => provide(await newPerson()),

  operator: async ({ newPerson, app, mode }, provide) => {
    const printed = (name) => new RegExp(`${name}: +(\\S+)`).exec(app.output.stdout)[1];
    const operator = await newPerson();
    await operator.logInAsOperator(
      mode === "demo" ? { email: printed("Email"), password: printed("Password") } : ADMIN,
    );
    await provide(operator);
  },
});
