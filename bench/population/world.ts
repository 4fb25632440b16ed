import { Random } from "@/lib/platform/random";
import { END } from "./calendar";
import { Internet } from "./internet";
import { Mail } from "./mail";
import type { Act, Actor } from "./types";

export type Visit = Pick<Act, "time" | "deviceId" | "ip" | "userAgent" | "fingerprint">;
export type Account = Pick<Act, "email" | "actor">;
type Traits = Partial<Pick<Actor, "people" | "farm" | "trace" | "crowd">>;

/** What everybody in one population draws on, and the record of what they do. */
export class World {
  readonly random: Random;
  readonly internet: Internet;
  readonly mail: Mail;
  readonly actors: Actor[] = [];
  readonly acts: Act[] = [];
  private serial = 0;

  constructor(seed: number) {
    this.random = new Random(seed);
    this.internet = new Internet(this.random);
    this.mail = new Mail(this.random);
  }

  actor(kind: string, role: Actor["role"], traits: Traits = {}): Actor {
    const usual = { people: 1, farm: false, trace: false, crowd: false, sharedSince: null };
    const actor = { id: this.actors.length + 1, kind, role, reuses: [], ...usual, ...traits };
    this.actors.push(actor);
    return actor;
  }

  cookie(): string {
    return `device-${++this.serial}`;
  }

  card(): string {
    return `card-${++this.serial}`;
  }

  record(type: Act["type"], account: Account, visit: Visit, card: string | null = null): void {
    const time = Math.floor(visit.time);
    const { deviceId, ip, userAgent, fingerprint } = visit;
    const { email, actor } = account;
    if (time >= END) return;
    this.acts.push({ time, type, email, deviceId, ip, userAgent, fingerprint, card, actor });
  }
}
