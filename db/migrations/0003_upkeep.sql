CREATE TABLE `call_packs` (
	`id` text PRIMARY KEY NOT NULL,
	`first_subject` text NOT NULL,
	`last_subject` text NOT NULL,
	`created_at` integer NOT NULL,
	`body` blob NOT NULL
);
--> statement-breakpoint
CREATE INDEX `packs_by_subject` ON `call_packs` (`last_subject`,`first_subject`);--> statement-breakpoint
ALTER TABLE `accounts` ADD `erased_at` integer;--> statement-breakpoint
ALTER TABLE `operators` ADD `invite_expires_at` integer;