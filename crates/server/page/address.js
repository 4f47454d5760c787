// The page's address holds the query, so that a link or the back button brings it back.

/** @returns {URLSearchParams} */
export function readAddress() {
  return new URLSearchParams(location.search);
}

/**
 * Sets some parameters and keeps the rest. An empty value removes one.
 * @param {Record<string, string>} changes
 * @param {"push" | "replace"} step Whether the back button should undo this change alone.
 * @returns {void}
 */
export function writeAddress(changes, step) {
  const parameters = readAddress();
  for (const [name, value] of Object.entries(changes)) {
    if (value) parameters.set(name, value);
    else parameters.delete(name);
  }
  if (`${parameters}` === `${readAddress()}`) return;
  const address = `?${parameters}`.replaceAll("%3A", ":").replaceAll("%2C", ",");
  if (step === "push") history.pushState(null, "", address);
  else history.replaceState(null, "", address);
}
