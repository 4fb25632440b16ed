CREATE TABLE `links` (
	`kind` text NOT NULL,
	`key` text NOT NULL,
	`account_id` text NOT NULL,
	`attempt_id` text,
	`created_at` integer NOT NULL,
	PRIMARY KEY(`account_id`, `kind`, `key`),
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `links_by_key` ON `links` (`kind`,`key`,`created_at`);--> statement-breakpoint
CREATE INDEX `links_by_account` ON `links` (`account_id`,`kind`,`created_at`);--> statement-breakpoint
CREATE TABLE `list_entries` (
	`id` text PRIMARY KEY NOT NULL,
	`list` text NOT NULL,
	`kind` text NOT NULL,
	`value` text NOT NULL,
	`key` text NOT NULL,
	`note` text,
	`author` text NOT NULL,
	`created_at` integer NOT NULL,
	`expires_at` integer
);
--> statement-breakpoint
CREATE UNIQUE INDEX `one_entry` ON `list_entries` (`value`,`list`,`kind`);--> statement-breakpoint
CREATE INDEX `entries_by_key` ON `list_entries` (`key`);--> statement-breakpoint
CREATE INDEX `entries_by_time` ON `list_entries` (`created_at`,`id`);--> statement-breakpoint
CREATE TABLE `marks` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`kind` text NOT NULL,
	`subject` text,
	`created_at` integer NOT NULL,
	`ended_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `marks_by_account` ON `marks` (`account_id`);--> statement-breakpoint
CREATE TABLE `backtest_changes` (
	`backtest_id` text NOT NULL,
	`id` text NOT NULL,
	`before` text NOT NULL,
	`after` text NOT NULL,
	`verdict` text,
	`explanation` text NOT NULL,
	`created_at` integer NOT NULL,
	PRIMARY KEY(`backtest_id`, `id`),
	FOREIGN KEY (`backtest_id`) REFERENCES `backtests`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `changes_by_time` ON `backtest_changes` (`backtest_id`,`created_at`,`id`);--> statement-breakpoint
CREATE TABLE `backtests` (
	`id` text PRIMARY KEY NOT NULL,
	`body` text NOT NULL,
	`base_version` integer NOT NULL,
	`author` text NOT NULL,
	`total` integer NOT NULL,
	`done` integer DEFAULT 0 NOT NULL,
	`cursor` text,
	`tally` text NOT NULL,
	`created_at` integer NOT NULL,
	`ended_at` integer
);
--> statement-breakpoint
CREATE TABLE `policies` (
	`version` integer PRIMARY KEY NOT NULL,
	`body` text NOT NULL,
	`author` text NOT NULL,
	`note` text,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `audit` (
	`id` text PRIMARY KEY NOT NULL,
	`actor` text NOT NULL,
	`action` text NOT NULL,
	`subject` text NOT NULL,
	`account_id` text,
	`before` text,
	`after` text,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `audit_by_time` ON `audit` (`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `audit_by_subject` ON `audit` (`subject`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `audit_by_actor` ON `audit` (`actor`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `audit_by_account` ON `audit` (`account_id`,`created_at`,`id`);--> statement-breakpoint
ALTER TABLE `attempts` ADD `policy_decision` text;--> statement-breakpoint
ALTER TABLE `attempts` ADD `policy_version` integer;--> statement-breakpoint
ALTER TABLE `attempts` ADD `evidence` text;--> statement-breakpoint
ALTER TABLE `attempts` ADD `circumstances` text;--> statement-breakpoint
CREATE INDEX `attempts_by_device` ON `attempts` (`device_id`,`account_id`,`created_at`) WHERE decision is not null;--> statement-breakpoint
ALTER TABLE `cases` ADD `severity` integer DEFAULT 1 NOT NULL;--> statement-breakpoint
ALTER TABLE `cases` ADD `findings` text DEFAULT '[]' NOT NULL;--> statement-breakpoint
ALTER TABLE `cases` ADD `basis` text DEFAULT '[]' NOT NULL;--> statement-breakpoint
CREATE INDEX `cases_by_account` ON `cases` (`account_id`,`created_at`,`id`);--> statement-breakpoint
ALTER TABLE `accounts` ADD `pardoned_at` integer;--> statement-breakpoint
ALTER TABLE `scans` ADD `evidence` text;--> statement-breakpoint
ALTER TABLE `scans` ADD `policy_version` integer;--> statement-breakpoint
INSERT INTO `links` SELECT 'device', `device_id`, `account_id`, min(`id`), min(`created_at`) FROM `attempts` WHERE `device_id` is not null and `decision` is not null and (`type` = 'login' or `by_api` or `outcome` = 'success') GROUP BY `account_id`, `device_id`;--> statement-breakpoint
INSERT INTO `links` SELECT 'signup', `device_id`, `account_id`, min(`id`), min(`created_at`) FROM `attempts` WHERE `device_id` is not null and `type` = 'registration' GROUP BY `account_id`, `device_id`;--> statement-breakpoint
INSERT INTO `marks` SELECT 'mark_' || `id`, `id`, 'banned', null, `banned_at`, null FROM `accounts` WHERE `banned_at` is not null;--> statement-breakpoint
INSERT INTO `marks` SELECT 'mark_' || `id`, `account_id`, 'unpaid', `id`, `created_at`, null FROM `invoices` WHERE `state` = 'unpaid';--> statement-breakpoint
UPDATE `cases` SET `severity` = 2 WHERE `risk_level` = 'highest';
