// soundcheck-disable-next-line empty-interface -- to be filled in
export interface Coupon {
  code: string;
}

// soundcheck-disable-next-line empty-interfaces
export const rate = 1;
// soundcheck-disable-nextline empty-interface
export const term = 2;
