import type { EntryKind, FreeCredit, ListName, RadarSessionState } from "./vocabulary";

export interface ListMatch {
  list: ListName;
  kind: EntryKind;
  value: string;
}

/** What held at the moment of an attempt. It is stored with it, so that a backtest can go by it. */
export interface Circumstances {
  radarSessionState: RadarSessionState;
  /** Whether this device has been let in to this account before. */
  knownDevice?: boolean;
  banned?: boolean;
  /** A sign-up that came with proof of its address, from a provider or a reset link. */
  emailProved?: boolean;
  /** A sign-up for an address that another account has, and has not proved. */
  claimsAddress?: boolean;
  /** A reviewer has said to let this sign-up through. */
  pardoned?: boolean;
  /** It corrects the address of a sign-up that was challenged. */
  corrected?: boolean;
  /** An operator has let this person in without the code. */
  waived?: boolean;
  listed?: ListMatch[];
  /** Set if this attempt can't change the account's free credit: it is withheld already, or is there to stay. */
  standingCredit?: FreeCredit;
}
