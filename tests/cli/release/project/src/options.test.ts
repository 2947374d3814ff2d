export interface AllowedByName {}
export interface Lowered {}
export let off: String;
