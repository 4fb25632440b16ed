/** The sign-ups of a history in memory, by their groups. They are numbered from 1, and an account goes by the id of its text. */
import { JsonColumn, NumberByText, TextColumn } from "@/lib/platform/packed/collections";
import { Column } from "@/lib/platform/packed/column";
import { Texts } from "@/lib/platform/packed/texts";
import { unpacking } from "@/lib/platform/packed/unpacking";
import { SEEN_AT_MOST, type SignUp } from "@/lib/risk/facts";
import type { Key } from "@/lib/risk/history";
import type { Address } from "@/lib/risk/mail/address";
import { groupsOf } from "@/lib/risk/sign-ups";
import type { GroupKind } from "@/lib/risk/vocabulary";
import type { MemoryVisits } from "./memory-visits";
import type { SharedTexts } from "./shared-texts";

/** Each group is a chain, from its newest member to its oldest. */
interface Groups {
  newest: NumberByText;
  older: Column;
}

const groupsBy = (keys?: Texts): Groups => ({
  newest: new NumberByText(keys),
  older: new Column(),
});

export class MemorySignUps {
  readonly #account = new Column();
  readonly #visit = new Column();
  readonly #browser: TextColumn;
  // The address is kept, since reading it again takes many times as long. A stem is also the key of its series.
  readonly #stems = new Texts();
  readonly #name = new TextColumn();
  readonly #stem = new TextColumn(this.#stems);
  readonly #digits = new TextColumn();
  readonly #restOfAddress = new JsonColumn<Omit<Address, "name" | "stem" | "digits">>();
  readonly #groups: Record<GroupKind, Groups>;
  /** Looking through a group for an account is slow, and few accounts sign up twice. */
  readonly #hasSignedUp = new Column(Uint8Array);
  #count = 0;

  constructor(
    private readonly texts: SharedTexts,
    private readonly visits: MemoryVisits,
  ) {
    this.#browser = new TextColumn(texts.fingerprints);
    this.#groups = {
      network: groupsBy(texts.ips),
      prefix: groupsBy(),
      provider: groupsBy(),
      browser: groupsBy(texts.fingerprints),
      domain: groupsBy(),
      series: groupsBy(this.#stems),
    };
  }

  add(account: number, visit: number, signUp: SignUp): void {
    const member = (this.#count += 1);
    const { name, stem, digits, ...rest } = signUp.address;
    this.#account.set(member, account);
    this.#visit.set(member, visit);
    this.#browser.set(member, signUp.browser);
    this.#name.set(member, name);
    this.#stem.set(member, stem);
    this.#digits.set(member, digits);
    this.#restOfAddress.set(member, rest);
    const isAgain = this.#hasSignedUp.get(account);
    for (const group of groupsOf(signUp)) {
      if (isAgain && this.#membersOf(group).some((each) => this.#account.get(each) === account))
        continue;
      const { newest, older } = this.#groups[group.kind];
      older.set(member, newest.get(group.key));
      newest.set(group.key, member);
    }
    this.#hasSignedUp.set(account, 1);
  }

  /** Newest first, and no more than a rule is shown. */
  othersIn(group: Key<GroupKind>, account: number): SignUp[] {
    const members = this.#membersOf(group);
    const others = this.#hasSignedUp.get(account)
      ? members.filter((member) => this.#account.get(member) !== account)
      : members;
    return others.slice(0, SEEN_AT_MOST).map(this.#get);
  }

  /** One more than is shown, since the account that asks may be among them. */
  #membersOf({ kind, key }: Key<GroupKind>): number[] {
    const { newest, older } = this.#groups[kind];
    return older.chain(newest.get(key), SEEN_AT_MOST + 1);
  }

  readonly #get = unpacking((member): SignUp => {
    const { attemptId, at, deviceId, userAgent, fingerprint, origin } = this.visits.get(
      this.#visit.get(member),
    );
    const accountId = this.texts.emails.text(this.#account.get(member));
    const [browser, address] = [this.#browser.get(member), this.#addressOf(member)];
    return { accountId, attemptId, at, deviceId, userAgent, fingerprint, origin, browser, address };
  });

  #addressOf(member: number): Address {
    const rest = this.#restOfAddress.get(member);
    return {
      name: this.#name.get(member) ?? "",
      domain: rest.domain,
      subdomain: rest.subdomain,
      kind: rest.kind,
      academic: rest.academic,
      style: rest.style,
      stem: this.#stem.get(member) ?? "",
      digits: this.#digits.get(member) ?? "",
      odd: rest.odd,
      madeUpSubdomain: rest.madeUpSubdomain,
    };
  }
}
