interface Parcel { grams: number }
interface Insured extends Parcel { policy: string }

class Courier { ship(parcel: Parcel) { return parcel.grams; } }
class Premium extends Courier {
  override ship(parcel: Insured) { return parcel.policy.length; }
}
const courier: Courier = new Premium();
courier.ship({ grams: 20 });

export interface Depot { store(parcel: Parcel): number }
export const vault: Depot = {
  store(parcel: Insured) { return parcel.policy.length; },
};

interface Scale<Load> { weigh(load: Load): number }
declare const insuredScale: Scale<Insured>;
const scale: Scale<Parcel> = insuredScale;
scale.weigh({ grams: 5 });
