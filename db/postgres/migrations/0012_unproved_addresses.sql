ALTER TABLE "accounts" ADD COLUMN "unproved_since" bigint;--> statement-breakpoint
ALTER TABLE "accounts" ADD COLUMN "claimed_email_key" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "accounts" ADD COLUMN "email_lost_at" bigint;--> statement-breakpoint
CREATE INDEX "accounts_by_claim" ON "accounts" USING btree ("claimed_email_key") WHERE claimed_email_key is not null;