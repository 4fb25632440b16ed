ALTER TABLE `attempts` ADD `code_mails` text;--> statement-breakpoint
ALTER TABLE `accounts` ADD `code_waiver` text;