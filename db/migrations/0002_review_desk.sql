CREATE TABLE `case_notes` (
	`id` text PRIMARY KEY NOT NULL,
	`case_id` text NOT NULL,
	`author` text NOT NULL,
	`text` text NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`case_id`) REFERENCES `cases`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `notes_by_case` ON `case_notes` (`case_id`);--> statement-breakpoint
CREATE TABLE `tallies` (
	`day` integer NOT NULL,
	`measure` text NOT NULL,
	`n` integer NOT NULL,
	PRIMARY KEY(`day`, `measure`)
);
--> statement-breakpoint
DROP INDEX `devices_let_in`;--> statement-breakpoint
DROP INDEX `pending_signals`;--> statement-breakpoint
CREATE INDEX `attempts_by_ip` ON `attempts` (`ip`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `attempts_by_evaluation` ON `attempts` (`evaluation`);--> statement-breakpoint
ALTER TABLE `cases` ADD `amount` integer;--> statement-breakpoint
ALTER TABLE `cases` ADD `currency` text;--> statement-breakpoint
ALTER TABLE `cases` ADD `priority` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `cases` ADD `assignee` text;--> statement-breakpoint
ALTER TABLE `cases` ADD `effects` text;--> statement-breakpoint
CREATE INDEX `queue` ON `cases` (`status`,`priority`,`id`);--> statement-breakpoint
ALTER TABLE `operators` ADD `totp_seed` text;--> statement-breakpoint
ALTER TABLE `operators` ADD `totp_step` integer;--> statement-breakpoint
ALTER TABLE `operators` ADD `recovery_codes` text;--> statement-breakpoint
ALTER TABLE `sessions` ADD `awaits_code` integer DEFAULT false NOT NULL;--> statement-breakpoint
CREATE INDEX `open_sessions` ON `sessions` (`account_id`,`expires_at`) WHERE ended_at is null;--> statement-breakpoint
UPDATE `cases` SET `priority` = `severity`;--> statement-breakpoint
INSERT INTO `tallies` SELECT `day`, `measure`, count(*) FROM (
	SELECT `created_at` / 86400000 AS `day`, 'decision ' || `decision` AS `measure` FROM `attempts` WHERE `decision` is not null
	UNION ALL SELECT `created_at` / 86400000, 'unscored' FROM `attempts` WHERE `decision` is not null and `risk_level` is null
	UNION ALL SELECT `created_at` / 86400000, 'challenge ' || `outcome` FROM `attempts` WHERE `decision` = 'challenge' and `outcome` is not null
	UNION ALL SELECT `created_at` / 86400000, 'score ' || `type` || ' ' || (cast(min(`score`, 99) AS integer) / 5 * 5) FROM `attempts` WHERE `score` is not null
	UNION ALL SELECT `resolved_at` / 86400000, 'verdict ' || `risk_level` || ' ' || `verdict` FROM `cases` WHERE `verdict` is not null and `risk_level` is not null
) GROUP BY `day`, `measure`;
