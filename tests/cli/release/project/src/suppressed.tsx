// soundcheck-disable-next-line empty-interface -- filled in by plugins
export interface Hooks {}

export let title: String; // soundcheck-disable-line wrapper-type

// soundcheck-disable-next-line
export let count: Number;

/* soundcheck-disable empty-interface, unused-type-parameter */
export interface Marker {}
export interface Key<Owner> { text: string }
/* soundcheck-enable empty-interface, unused-type-parameter */

export const view = (id: string | number) => (
  <p>
    {/* soundcheck-disable-next-line unsound-downcast */}
    {(id as string).trim()}
  </p>
);

// soundcheck-disable wrapper-type
export let open: Boolean;
