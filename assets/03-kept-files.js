// Chosen files outlast a visit to another page, so that Back and the top menu find them. They never leave the browser.
// They are stored encrypted, under a key that only this tab's session holds, so nothing can read them once it is closed.
(() => {
  "use strict";
  const { address } = window.vaxdash;
  const LARGEST_BYTES = 100e6;
  const KEPT_MS = 12 * 3600 * 1000;

  const finished = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const random = (length) => [...crypto.getRandomValues(new Uint8Array(length))];

  async function open(name) {
    const tab = address.remembered("tab") ?? { id: random(12).join("-"), key: random(32) };
    address.remembered("tab", tab);
    const key = await crypto.subtle.importKey("raw", new Uint8Array(tab.key), "AES-GCM", false, ["encrypt", "decrypt"]);
    const opening = indexedDB.open("vaxdash");
    opening.onupgradeneeded = () => opening.result.createObjectStore("files").createIndex("at", "at");
    const database = await finished(opening);
    const store = () => database.transaction("files", "readwrite").objectStore("files");
    const expired = await finished(
      store()
        .index("at")
        .getAllKeys(IDBKeyRange.upperBound(Date.now() - KEPT_MS)),
    );
    for (const id of expired) store().delete(id);
    const id = `${tab.id} ${name}`;
    return {
      async write(parts) {
        if (!parts || parts.reduce((sum, part) => sum + part.size, 0) > LARGEST_BYTES) return store().delete(id);
        const sealed = await Promise.all(
          parts.map(async (part) => {
            const iv = new Uint8Array(random(12));
            return { iv, data: await crypto.subtle.encrypt({ name: "AES-GCM", iv }, key, await part.arrayBuffer()) };
          }),
        );
        return finished(store().put({ at: Date.now(), sealed }, id));
      },
      async read() {
        const { sealed = [] } = (await finished(store().get(id))) ?? {};
        return Promise.all(sealed.map(({ iv, data }) => crypto.subtle.decrypt({ name: "AES-GCM", iv }, key, data)));
      },
    };
  }

  // Keeps `state`, which is JSON or null, and `files`. On a return to the page, `restore` is given both once.
  // Where the browser offers no encryption or storage, as over plain HTTP, nothing is kept.
  function useKeptFiles(name, state, files, restore) {
    const shelf = React.useRef(null);
    const text = JSON.stringify(state);
    React.useEffect(() => {
      if (state === null && !address.remembered(`kept ${name}`)) return;
      const isFirst = shelf.current === null;
      shelf.current = (shelf.current ?? open(name))
        .then(async (opened) => {
          if (isFirst && state === null && address.isReturn) {
            const [kept, ...contents] = await opened.read();
            if (kept) restore(JSON.parse(new TextDecoder().decode(kept)), contents);
          } else {
            await opened.write(state === null ? null : [new Blob([text]), ...files]);
            address.remembered(`kept ${name}`, state !== null);
          }
          return opened;
        })
        .catch(() => null);
    }, [text]);
  }

  window.vaxdash.useKeptFiles = useKeptFiles;
})();
