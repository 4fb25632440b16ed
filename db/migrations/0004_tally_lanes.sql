CREATE TABLE `__new_tallies` (
	`day` integer NOT NULL,
	`measure` text NOT NULL,
	`lane` integer DEFAULT 0 NOT NULL,
	`n` integer NOT NULL,
	PRIMARY KEY(`day`, `measure`, `lane`)
);
--> statement-breakpoint
INSERT INTO `__new_tallies`("day", "measure", "n") SELECT "day", "measure", "n" FROM `tallies`;--> statement-breakpoint
DROP TABLE `tallies`;--> statement-breakpoint
ALTER TABLE `__new_tallies` RENAME TO `tallies`;
