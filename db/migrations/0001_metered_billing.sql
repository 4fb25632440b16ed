CREATE TABLE `early_invoices` (
	`id` text PRIMARY KEY NOT NULL,
	`subscription` text NOT NULL,
	`period_start` integer NOT NULL,
	`state` text NOT NULL,
	`error` text,
	`ordered_by` text NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`subscription`) REFERENCES `subscriptions`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `one_early_invoice` ON `early_invoices` (`subscription`,`period_start`) WHERE state <> 'failed';--> statement-breakpoint
CREATE INDEX `early_invoices_by_subscription` ON `early_invoices` (`subscription`);--> statement-breakpoint
CREATE TABLE `invoices` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`subscription` text NOT NULL,
	`state` text NOT NULL,
	`total` integer NOT NULL,
	`amount_due` integer NOT NULL,
	`currency` text NOT NULL,
	`hosted_url` text,
	`risk_level` text,
	`created_at` integer NOT NULL,
	`paid_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `invoices_by_account` ON `invoices` (`account_id`,`created_at`);--> statement-breakpoint
CREATE INDEX `invoices_by_level` ON `invoices` (`risk_level`,`state`) WHERE risk_level is not null;--> statement-breakpoint
CREATE TABLE `prepayments` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`state` text NOT NULL,
	`customer` text NOT NULL,
	`amount` integer NOT NULL,
	`currency` text NOT NULL,
	`payment_method` text NOT NULL,
	`radar_session` text,
	`payment_intent` text,
	`covers_from` integer NOT NULL,
	`created_at` integer NOT NULL,
	`paid_at` integer,
	`credited_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `prepayments_payment_intent_unique` ON `prepayments` (`payment_intent`);--> statement-breakpoint
CREATE UNIQUE INDEX `one_pending_prepayment` ON `prepayments` (`account_id`) WHERE state = 'pending';--> statement-breakpoint
CREATE INDEX `prepayments_by_account` ON `prepayments` (`account_id`,`paid_at`);--> statement-breakpoint
CREATE TABLE `subscriptions` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`status` text NOT NULL,
	`metered` integer NOT NULL,
	`currency` text,
	`meter` text,
	`unit_amount` text,
	`period_start` integer,
	`period_end` integer,
	`cancel_at_period_end` integer NOT NULL,
	`payment_method` text,
	`latest_invoice` text,
	`last_scan_id` text,
	`read_at` integer NOT NULL,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `subscriptions_by_account` ON `subscriptions` (`account_id`);--> statement-breakpoint
CREATE TABLE `usage` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`free_units` integer NOT NULL,
	`paid_units` integer NOT NULL,
	`subscription` text,
	`jump` integer NOT NULL,
	`created_at` integer NOT NULL,
	`batch` text,
	`reported_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`subscription`) REFERENCES `subscriptions`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `usage_by_account` ON `usage` (`account_id`,`created_at`);--> statement-breakpoint
CREATE INDEX `unreported_usage` ON `usage` (`subscription`) WHERE reported_at is null;--> statement-breakpoint
ALTER TABLE `runs` ADD `continues` text;--> statement-breakpoint
ALTER TABLE `runs` ADD `stop_asked_at` integer;--> statement-breakpoint
ALTER TABLE `runs` ADD `unchanged` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `scans` ADD `stands_in` integer DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `scans` ADD `evaluated_at` integer;--> statement-breakpoint
ALTER TABLE `restrictions` ADD `imposed_by` text;--> statement-breakpoint
ALTER TABLE `restrictions` ADD `lifted_by` text;--> statement-breakpoint
CREATE INDEX `restrictions_in_force` ON `restrictions` (`source`,`kind`,`created_at`) WHERE lifted_at is null;--> statement-breakpoint
ALTER TABLE `accounts` ADD `payment_method` text;--> statement-breakpoint
ALTER TABLE `accounts` ADD `card_brand` text;--> statement-breakpoint
ALTER TABLE `accounts` ADD `card_last4` text;--> statement-breakpoint
ALTER TABLE `accounts` ADD `balance` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `accounts` ADD `synced_at` integer;--> statement-breakpoint
CREATE INDEX `accounts_by_time` ON `accounts` (`created_at`,`id`);