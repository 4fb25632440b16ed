CREATE TABLE "replaced_ids" (
	"external_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL
);
--> statement-breakpoint
ALTER TABLE "attempts" ADD COLUMN "referrer" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "replaced_ids" ADD CONSTRAINT "replaced_ids_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "replaced_ids_by_account" ON "replaced_ids" USING btree ("account_id");