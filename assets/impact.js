// The Impact page: controls that follow the data, and a link that knows which files it is about.
(() => {
  "use strict";
  const h = React.createElement;
  const { address, Control } = window.vaxdash;
  const linkedFiles = address.get("files");

  let fits = {};
  const listeners = new Set();
  const subscribe = (listener) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };

  function ControlFits({ fits: latest }) {
    React.useEffect(() => {
      fits = latest;
      for (const listener of listeners) listener();
    }, [latest]);
    return null;
  }

  // A control that does not apply stays in sight while the link sets it, so that it can be cleared.
  function FittedControl(props) {
    address.use();
    const { hidden, ...fitted } = React.useSyncExternalStore(subscribe, () => fits)[props.name] ?? {};
    return hidden && address.get(props.name) === null ? null : h(Control, { ...props, ...fitted });
  }

  function FilesInLink({ fingerprint, shown, input }) {
    React.useEffect(() => {
      if (fingerprint && address.get("files") !== fingerprint) address.amend({ data: "own", files: fingerprint });
      if (!fingerprint && !linkedFiles && address.get("files")) address.amend({ files: null });
    });
    React.useEffect(() => {
      const fold = shown && document.getElementById(input)?.closest("details");
      if (fold) fold.open = true;
    }, [shown]);
    if (!shown || !fingerprint || !linkedFiles || fingerprint === linkedFiles) return null;
    return h(
      "p",
      { id: "other-files", className: "notice notice-warning", role: "alert" },
      "These are not the files that the link was made with, so the numbers may differ from those that its author saw.",
    );
  }

  Object.assign(window.vaxdash, { ControlFits, FittedControl, FilesInLink });
})();
