ALTER TABLE `accounts` ADD `unproved_since` integer;--> statement-breakpoint
ALTER TABLE `accounts` ADD `claimed_email_key` text;--> statement-breakpoint
ALTER TABLE `accounts` ADD `email_lost_at` integer;--> statement-breakpoint
CREATE INDEX `accounts_by_claim` ON `accounts` (`claimed_email_key`) WHERE claimed_email_key is not null;