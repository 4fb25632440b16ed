// A stand-in for Stripe.js, for demo mode and tests. It talks to the simulator that served it.
(() => {
  const base = /** @type {HTMLScriptElement} */ (document.currentScript).src;

  /** @typedef {{ id: string, object: string, status: string, client_secret: string }} Intent */
  /** @typedef {{ type: string, message: string }} Problem */
  /** @typedef {{ id: string, number: string, label: string }} Card */
  /** @typedef {Intent & { error?: Problem, cards?: Card[] }} Reply */

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
   * @param {(Node | string)[]} children
   * @returns {HTMLElementTagNameMap[Tag]}
   */
  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  /** Stands in for the fingerprint that Stripe.js takes. A page may name another device. @returns {string} */
  function device() {
    const named = document.querySelector("[data-simulated-device]");
    if (named) return named.getAttribute("data-simulated-device") ?? "";
    const id = localStorage.getItem("simulated-stripe-device") ?? crypto.randomUUID();
    localStorage.setItem("simulated-stripe-device", id);
    return id;
  }

  /** Stands in for the bank's 3-D Secure page. @returns {Promise<boolean>} */
  function askBank() {
    const buttons = ["Complete", "Fail"].map((value) =>
      element("button", { value }, `${value} authentication`),
    );
    const form = element(
      "form",
      { method: "dialog" },
      element("p", {}, "Simulated bank: is this you?"),
      ...buttons,
    );
    const dialog = element("dialog", { ariaLabel: "Simulated bank" }, form);
    dialog.style.cssText = "margin:auto;padding:24px;border:1px solid gray;border-radius:12px";
    for (const button of buttons)
      button.style.cssText =
        "margin:16px 8px 0 0;padding:6px 12px;border:1px solid gray;border-radius:6px";
    document.body.append(dialog);
    dialog.showModal();
    return new Promise((resolve) =>
      dialog.addEventListener("close", () => {
        dialog.remove();
        resolve(dialog.returnValue === "Complete");
      }),
    );
  }

  /** @param {string} key @returns {object} */
  function Stripe(key) {
    /** @param {string} path @param {Record<string, string>} [fields] @returns {Promise<Reply>} */
    async function call(path, fields) {
      const post = fields && { method: "POST", body: new URLSearchParams(fields) };
      const response = await fetch(new URL(`browser/${path}`, base), {
        headers: { Authorization: `Bearer ${key}` },
        ...post,
      });
      return /** @type {Promise<Reply>} */ (response.json());
    }

    /** @param {string} client_secret @returns {Promise<Reply>} */
    const authenticate = async (client_secret) =>
      call("authenticate", { client_secret, passed: String(await askBank()) });

    /** @param {string} name @param {Reply} reply @returns {object} */
    const result = (name, reply) => (reply.error ? { error: reply.error } : { [name]: reply });

    /** The Payment Element, as a choice of Stripe's test cards. @param {{ clientSecret?: string }} options @returns {object} */
    function elements(options) {
      const select = element("select", { id: "simulated-card" });
      select.style.cssText =
        "display:block;width:100%;margin-top:6px;padding:8px;border:1px solid gray;border-radius:6px;background:Canvas";
      const box = element(
        "div",
        {},
        element("label", { htmlFor: select.id }, "Test card (simulated)"),
        select,
      );
      const events = new EventTarget();
      const payment = {
        /** @param {Element} parent @returns {Promise<void>} */
        async mount(parent) {
          const { cards } = await call("cards").catch(() => ({ cards: undefined }));
          if (!cards) return void events.dispatchEvent(new Event("loaderror"));
          for (const { id, number, label } of cards) {
            select.add(new Option(`${label} · ${number.replace(/(.{4})(?=.)/g, "$1 ")}`, id));
          }
          parent.append(box);
          events.dispatchEvent(new Event("ready"));
        },
        on: events.addEventListener.bind(events),
        off: events.removeEventListener.bind(events),
        update() {},
        destroy: () => box.remove(),
      };
      return {
        create: () => payment,
        getElement: () => payment,
        update() {},
        submit: () => Promise.resolve({}),
        chosen: () => ({ client_secret: options.clientSecret ?? "", payment_method: select.value }),
      };
    }

    const unsupported = () =>
      Promise.reject(new Error("The stand-in for Stripe.js can't do this."));
    return {
      elements,
      createRadarSession: async () =>
        result("radarSession", await call("radar_sessions", { device: device() })),
      /** @param {{ elements: { chosen(): Record<string, string> } }} options @returns {Promise<object>} */
      async confirmSetup({ elements }) {
        const reply = await call("confirm", elements.chosen());
        return result(
          "setupIntent",
          reply.status === "requires_action" ? await authenticate(reply.client_secret) : reply,
        );
      },
      /** @param {{ clientSecret: string }} options @returns {Promise<object>} */
      handleNextAction: async ({ clientSecret }) =>
        result("paymentIntent", await authenticate(clientSecret)),
      // <Elements> knows a Stripe object by these three.
      createToken: unsupported,
      createPaymentMethod: unsupported,
      confirmCardPayment: unsupported,
    };
  }

  Object.assign(window, { Stripe: Object.assign(Stripe, { version: "endive" }) });
})();
