export interface Act {
  time: number;
  /** "card" is saving a card; "unpaid" is the account leaving an invoice unpaid. */
  type: "registration" | "login" | "card" | "unpaid";
  email: string;
  deviceId: string;
  ip: string;
  userAgent: string;
  /** The card's fingerprint, on "card". */
  card: string | null;
  actor: Actor;
}

export interface Actor {
  id: number;
  kind: string;
  role: "honest" | "farmer" | "sharer" | "non_payer";
  /** What two or more of this actor's own accounts have in common. */
  reuses: ("device" | "mailbox" | "card")[];
  /** More than one for a shared account: the whole group is one actor. */
  people: number;
  /** When the fourth person (in a smaller group, the last) first logged in. */
  sharedSince: number | null;
}

export interface Origin {
  place: { latitude: number; longitude: number; radiusKm: number; name: string } | null;
  anonymous: boolean;
  asn: number | null;
}

export interface Population {
  /** In order of time. */
  acts: Act[];
  people: number;
  locate: (ip: string) => Origin;
}
