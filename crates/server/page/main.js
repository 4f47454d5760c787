// Loads the network, and shows the view that the address names.

import { readAddress, writeAddress } from "./address.js";
import * as api from "./api.js";
import { City } from "./city.js";
import { Crowding } from "./crowding.js";
import { byId, html, problem } from "./dom.js";
import { MapView } from "./map/map.js";
import { dataAge } from "./planner/data.js";
import { PlannerView } from "./planner/view.js";
import { RiderView } from "./rider/view.js";

/** @typedef {{ city: City, crowding: Crowding, map: MapView, status: api.Status }} Shared */

/** @returns {Promise<void>} */
async function start() {
  const [settings, status, network] = await Promise.all([
    api.settings(),
    api.status(),
    api.network(),
  ]);
  const city = new City(network);
  const crowding = new Crowding(settings);
  const shared = { city, crowding, map: new MapView(city, settings.tiles), status };
  const views = { rider: new RiderView(shared), planner: new PlannerView(shared) };

  const showView = () => {
    const chosen = readAddress().get("view") === "planner" ? "planner" : "rider";
    for (const [name, view] of Object.entries(views)) {
      byId(name, HTMLElement).hidden = name !== chosen;
      byId(`show-${name}`, HTMLElement).setAttribute("aria-current", `${name === chosen}`);
      view.hide();
    }
    views[chosen].show();
  };
  for (const name of Object.keys(views)) {
    byId(`show-${name}`, HTMLElement).addEventListener("click", () => {
      writeAddress({ view: name === "rider" ? "" : name }, "push");
      showView();
    });
  }
  addEventListener("popstate", showView);

  byId("legend", HTMLElement).append(...crowding.legend());
  const credits = [settings.tiles_credit, network.streets_credit].filter(Boolean);
  byId("attribution", HTMLElement).append(credits.join(" · "));
  const apiLink = html("a", { href: "openapi.json" }, "API");
  byId("age", HTMLElement).append(`${dataAge(status)} · `, apiLink);
  byId("start-up", HTMLElement).hidden = true;
  showView();
}

start().catch((error) => byId("start-up", HTMLElement).replaceChildren(problem(error)));
