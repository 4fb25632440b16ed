CREATE TABLE `replaced_ids` (
	`external_id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `replaced_ids_by_account` ON `replaced_ids` (`account_id`);--> statement-breakpoint
ALTER TABLE `attempts` ADD `referrer` text;