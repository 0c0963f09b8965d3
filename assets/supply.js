// The supply's slider, and the table of deliveries and products that opens in its place.
(() => {
  "use strict";
  const h = React.createElement;
  const { address, Box, NumberRow } = window.vaxdash;
  const DAY_MS = 86400000;
  const PRODUCT_FIELDS = [
    { name: "efficacy", label: "Efficacy", high: 1, scale: 100, unit: "%" },
    { name: "minimum_age", label: "Minimum age", high: 120 },
    { name: "maximum_age", label: "Only under age", high: 120 },
    { name: "doses_per_person", label: "Doses a person", high: 10 },
    { name: "price", label: "Price of a dose", high: 1e13 },
  ];

  const isObject = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
  function parse(text) {
    try {
      return JSON.parse(text);
    } catch {
      return null;
    }
  }
  // What is no number stays as it was typed, for the server to refuse.
  const stored = (text) => (text === null ? undefined : Number.isFinite(Number(text)) ? Number(text) : text);
  const button = (text, onClick, more) => h("button", { type: "button", className: "inline", onClick, ...more }, text);

  // The server counts deliveries from 0 in a message that starts with where the fault is.
  const plainly = (message) =>
    message
      .replace(
        /^deliveries\.(\d+)\.(\w+):/,
        (_, at, field) => `Delivery ${Number(at) + 1}, ${field.replace("_", " ")}:`,
      )
      .replace(/^products\.(.+)\.(\w+):/, (_, name, field) => `Product ${name}, ${field.replaceAll("_", " ")}:`);

  function readDeliveries() {
    const text = address.get("deliveries");
    const listed = parse(text);
    if (Array.isArray(listed)) return listed.filter(isObject);
    return text
      .split(",")
      .map((pair) => ({ day: stored(pair.split("=")[0]), doses: stored(pair.split("=")[1] ?? null) }));
  }

  function readProducts() {
    const whole = parse(address.get("products"));
    const named = address
      .names()
      .filter((name) => name.startsWith("products."))
      .map((name) => [name.slice("products.".length), parse(address.get(name))]);
    return [...Object.entries(isObject(whole) ? whole : {}), ...named].map(([name, values]) => [
      name,
      isObject(values) ? values : {},
    ]);
  }

  const withoutProducts = () =>
    Object.fromEntries(
      address
        .names()
        .filter((name) => name.split(".")[0] === "products")
        .map((name) => [name, null]),
    );

  function save(deliveries, products, announce) {
    const named = Object.fromEntries(products.map(([name, values]) => [`products.${name}`, JSON.stringify(values)]));
    address.set({ ...withoutProducts(), ...named, deliveries: JSON.stringify(deliveries) }, null, announce);
  }

  function number(id, name, value, onChange, props) {
    return h(NumberRow, {
      key: id,
      props: { inputId: id, low: 0, ...props },
      value: value === undefined || value === null ? null : String(value),
      set: (text) => onChange(stored(text)),
      attributes: { id, "aria-label": name, "aria-describedby": "supply-problem" },
    });
  }

  // A day is counted from 0, or given as a date once day 0 has one.
  function day(id, label, name, value, onChange, limits, placeholder) {
    const start = Date.parse(address.get("first_day"));
    if (Number.isNaN(start)) return number(id, name, value, onChange, { label, high: limits.day, placeholder });
    const date =
      Number.isInteger(value) && Math.abs(value) < 1e6
        ? new Date(start + value * DAY_MS).toISOString().slice(0, 10)
        : "";
    const commit = (text) => onChange(text ? Math.round((Date.parse(text) - start) / DAY_MS) : undefined);
    return h(
      "div",
      { className: "control-row" },
      h("label", { htmlFor: id }, label.replace("Day", "Date").replace("day", "date")),
      h(Box, { id, type: "date", "aria-label": name, min: address.get("first_day"), shown: date, commit }),
    );
  }

  function Delivery({ deliveries, products, index, limits }) {
    const delivery = deliveries[index];
    const [id, name] = [`delivery-${index + 1}`, `delivery ${index + 1}`];
    const update = (field) => (value) => save(deliveries.with(index, { ...delivery, [field]: value }), products);
    const names = new Set([...products.map(([product]) => product), delivery.product].filter(Boolean));
    const remove = (event) => event.detail < 2 && save(deliveries.toSpliced(index, 1), products, true);
    return h(
      "fieldset",
      null,
      h(
        "legend",
        null,
        `Delivery ${index + 1} `,
        deliveries.length > 1 && button("Remove", remove, { "aria-label": `Remove ${name}` }),
      ),
      day(`${id}-day`, "Day", `Day of ${name}`, delivery.day, update("day"), limits),
      number(`${id}-doses`, `Doses in ${name}`, delivery.doses, update("doses"), { label: "Doses", high: 1e11 }),
      day(
        `${id}-last-day`,
        "Last day of use",
        `Last day of ${name}`,
        delivery.last_day,
        update("last_day"),
        limits,
        "none",
      ),
      names.size > 0 &&
        h(
          "select",
          {
            "aria-label": `Product of ${name}`,
            value: delivery.product ?? "",
            onChange: ({ target }) => update("product")(target.value || undefined),
          },
          h("option", { value: "" }, "Main vaccine"),
          [...names].map((product) => h("option", { key: product, value: product }, String(product))),
        ),
    );
  }

  function Product({ deliveries, products, index }) {
    const [name, values] = products[index];
    const renamed = (to) =>
      deliveries.map((delivery) => (delivery.product === name ? { ...delivery, product: to } : delivery));
    const rename = (text) => {
      const to = text.trim();
      if (to && !products.some(([other]) => other === to)) save(renamed(to), products.with(index, [to, values]));
    };
    const remove = (event) => event.detail < 2 && save(renamed(undefined), products.toSpliced(index, 1), true);
    return h(
      "fieldset",
      null,
      h(
        "legend",
        null,
        `Product ${index + 1} `,
        button("Remove", remove, { "aria-label": `Remove product ${index + 1}` }),
      ),
      h(Box, { "aria-label": `Name of product ${index + 1}`, maxLength: 40, shown: name, commit: rename }),
      PRODUCT_FIELDS.map((field) =>
        number(
          `product-${index + 1}-${field.name}`,
          `${field.label} of product ${index + 1}`,
          values[field.name],
          (value) => save(deliveries, products.with(index, [name, { ...values, [field.name]: value }])),
          { ...field, placeholder: "as main" },
        ),
      ),
    );
  }

  function SupplyControl({ children: [slider, doses, budget], eligible, usual, daysToProtection, limits }) {
    address.use();
    const now = (name) => Number(address.get(name) ?? usual[name] ?? 0);
    const needed = Math.ceil((now("quota") * now("doses_per_person")) / (1 - now("wastage")) - 1e-9);
    const usualDelay = (now("doses_per_person") - 1) * now("interval_days") + daysToProtection;
    const problems = ["quota", "doses", "budget", "deliveries", "products", "first_day"]
      .map(address.problem)
      .filter(Boolean);
    const close = () => address.set({ ...withoutProducts(), deliveries: null, doses: null, budget: null }, null, true);
    if (address.get("deliveries") === null) {
      const open = () => {
        const deliveries = JSON.stringify([{ day: 0, doses: stored(address.get("doses")) ?? (needed || 0) }]);
        const delay = address.get("delay_days") ?? String(usualDelay);
        address.set({ deliveries, quota: null, doses: null, budget: null, delay_days: delay });
      };
      const other = address.get("doses") !== null ? doses : address.get("budget") !== null && budget;
      const size = `${needed === 1 ? "1 dose" : `${window.vaxdash.count(needed)} doses`}; ${eligible} eligible. `;
      return h(
        "div",
        { className: "supply" },
        other || slider,
        other && address.problem("quota") && h("p", { className: "problem" }, address.problem("quota")),
        h(
          "p",
          { className: "hint" },
          other ? [button("Use the slider", close, { key: "close" }), " "] : Number.isFinite(needed) && size,
          button("Doses and dates…", open),
        ),
      );
    }
    const [deliveries, products] = [readDeliveries(), readProducts()];
    const last = deliveries.at(-1) ?? { day: -28, doses: 0 };
    const addDelivery = () => save([...deliveries, { day: (Number(last.day) || 0) + 28, doses: last.doses }], products);
    const newName = ["B", "C", "D", "E"].find((name) => !products.some(([other]) => other === name));
    const delay = address.get("delay_days") ?? "0";
    return h(
      "div",
      { id: "supply", className: "supply control" },
      h(
        "p",
        { id: "supply-problem", className: "problem", "aria-live": "polite" },
        problems.map(plainly).join(" ") || null,
      ),
      deliveries.map((_, index) => h(Delivery, { key: index, deliveries, products, index, limits })),
      products.map((_, index) => h(Product, { key: `product ${index}`, deliveries, products, index })),
      h(
        "div",
        { className: "buttons" },
        button("Add a delivery", addDelivery, { disabled: deliveries.length >= limits.deliveries }),
        button("Add a product", () => save(deliveries, [...products, [newName, {}]]), {
          disabled: products.length >= limits.products,
        }),
      ),
      number(
        "supply-delay",
        "Days from the first dose to protection",
        delay,
        (days) => address.set({ delay_days: days === undefined ? null : String(days) }),
        { label: "Days to protection", high: 729 },
      ),
      h(
        "div",
        { className: "control-row" },
        h("label", { htmlFor: "first-day" }, "Day 0 is"),
        h(Box, {
          id: "first-day",
          type: "date",
          shown: address.get("first_day") ?? "",
          commit: (text) => address.set({ first_day: text || null }),
        }),
      ),
      h(
        "p",
        { className: "hint" },
        `Up to ${limits.deliveries} deliveries and ${limits.products} products. `,
        button("Use the slider", close),
      ),
    );
  }

  Object.assign(window.vaxdash, { SupplyControl });
})();
