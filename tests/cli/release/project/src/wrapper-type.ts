export function label(enabled: Boolean) {
  return enabled ? "on" : "off";
}
label(new Boolean(false));

export let settings: Object;
