// Asking the server.

import { parameters } from "./place.js";

const PATIENCE_MS = { pulse: 5000, explain: 300000 };

/** The server or its database cannot be reached. */
export class Lost extends Error {}
export class NeedsToken extends Error {}

async function request(path, values) {
  const token = sessionStorage.getItem("token");
  const options = {
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    signal: AbortSignal.timeout(PATIENCE_MS[path] ?? 90000),
  };
  const response = await fetch(`api/${path}?${parameters(values)}`, options).catch(() => {
    throw new Lost("The server does not answer");
  });
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({ detail: response.statusText }));
  const Kind = response.status === 401 ? NeedsToken : response.status > 500 ? Lost : Error;
  throw new Kind(detail);
}

export const ask = async (path, values = {}) => (await request(path, values)).json();

/** The file is saved in any case. What it leaves out is raised, for the panel to show. */
export async function download(path, values, name) {
  const response = await request(path, { ...values, format: "csv" });
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  const notes = decodeURIComponent(response.headers.get("X-Notes") ?? "");
  if (notes) throw new Error(`${name}: ${notes}`);
}
