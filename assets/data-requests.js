// The Data page's requests, and the uploads that this browser remembers.
(() => {
  "use strict";
  const SILENCE_MS = 45000;
  const STORE = "vaxdash-uploads-1";
  const LOST =
    "The connection to the server was lost, or a file has changed since you chose it. Try again, or choose the file again.";

  const refusal = (error, field = null) => Object.assign(new Error(error), { problem: { error, field } });
  const problemOf = (error) => error.problem ?? { error: LOST, field: null };

  async function post(address, body, signal) {
    const response = await fetch(address, { method: "POST", body, signal });
    if (response.ok) return response;
    const fallback = response.status === 413 ? "The files are larger than this site accepts. Gzip them." : LOST;
    const { error, field } = await response.json().catch(() => ({}));
    throw Object.assign(refusal(error || fallback, field), { busy: response.status === 429 });
  }

  function envelope(entries, options) {
    const files = entries.map(({ kind, file, corrections }) => ({
      kind,
      name: file.name,
      size: file.size,
      corrections,
    }));
    return new Blob([JSON.stringify({ version: 1, files, options }), "\n", ...entries.map(({ file }) => file)]);
  }

  async function read(root, entries, options, triesLeft = 5) {
    try {
      return await (await post(`${root}/data/read?cells`, envelope(entries, options))).json();
    } catch (error) {
      if (!error.busy || !triesLeft) throw error;
      await new Promise((resolve) => setTimeout(resolve, 1500));
      return read(root, entries, options, triesLeft - 1);
    }
  }

  // The server sends a line at least once a second. Silence, or an end with no result, means that it has died.
  async function fit(root, entries, options, onProgress, controller) {
    const response = await post(`${root}/data/fit`, envelope(entries, options), controller.signal);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let pending = "";
    let result = null;
    for (;;) {
      const watchdog = setTimeout(() => controller.abort(refusal(LOST)), SILENCE_MS);
      const { value, done } = await reader.read().finally(() => clearTimeout(watchdog));
      if (done) break;
      const lines = (pending + value).split("\n");
      pending = lines.pop();
      for (const line of lines) {
        const event = JSON.parse(line);
        if (event.step) onProgress(event);
        else result = event;
      }
    }
    if (!result?.id) throw refusal(result?.error ?? LOST, result?.field);
    return result;
  }

  function remembered() {
    try {
      return JSON.parse(localStorage.getItem(STORE)) ?? [];
    } catch {
      return [];
    }
  }

  function remember(uploads) {
    try {
      localStorage.setItem(STORE, JSON.stringify(uploads));
    } catch {
      // Storage may be turned off. The token is on the page all the same.
    }
  }

  window.vaxdash.dataRequests = {
    refusal,
    problemOf,
    post,
    read,
    fit,
    remembered,
    keep: ({ id, name, token }) => remember([{ id, name, token, at: Date.now() }, ...remembered()]),
    forget: (id) => remember(remembered().filter((upload) => upload.id !== id)),
  };
})();
