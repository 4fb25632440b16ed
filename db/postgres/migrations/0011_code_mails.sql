ALTER TABLE "accounts" ADD COLUMN "code_waiver" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "attempts" ADD COLUMN "code_mails" text COLLATE "C";