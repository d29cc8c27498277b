CREATE TABLE IF NOT EXISTS "__EFMigrationsHistory" (
    "MigrationId" character varying(150) NOT NULL,
    "ProductVersion" character varying(32) NOT NULL,
    CONSTRAINT "PK___EFMigrationsHistory" PRIMARY KEY ("MigrationId")
);

START TRANSACTION;
CREATE TABLE "Datasets" (
    "Id" text NOT NULL,
    "Name" text,
    "CreatedAt" timestamp with time zone NOT NULL,
    "Detector" text NOT NULL,
    "SampleRate" double precision NOT NULL,
    "ContentJson" text NOT NULL,
    CONSTRAINT "PK_Datasets" PRIMARY KEY ("Id")
);

CREATE TABLE "Installations" (
    "Id" text NOT NULL,
    CONSTRAINT "PK_Installations" PRIMARY KEY ("Id")
);

CREATE TABLE "Jobs" (
    "Id" text NOT NULL,
    "Kind" text NOT NULL,
    "Name" text,
    "Version" text NOT NULL,
    "RequestJson" text NOT NULL,
    "IdempotencyKey" text,
    "RequestDigest" text,
    "Status" text NOT NULL,
    "Stage" text NOT NULL,
    "Progress" double precision NOT NULL,
    "WarningsJson" text NOT NULL,
    "DatasetsJson" text NOT NULL,
    "SummaryJson" text,
    "Error" text,
    "CpuSeconds" double precision NOT NULL,
    "FinishedCpuSeconds" double precision NOT NULL,
    "Tasks" integer NOT NULL,
    "StartedTasks" integer NOT NULL,
    "FinishedTasks" integer NOT NULL,
    "ReusedTasks" integer NOT NULL,
    "CreatedAt" timestamp with time zone NOT NULL,
    "StartedAt" timestamp with time zone,
    "FinishedAt" timestamp with time zone,
    CONSTRAINT "PK_Jobs" PRIMARY KEY ("Id")
);

CREATE TABLE "Processes" (
    "Id" text NOT NULL,
    "Host" text NOT NULL,
    "Slots" integer NOT NULL,
    "LastSeen" timestamp with time zone NOT NULL,
    CONSTRAINT "PK_Processes" PRIMARY KEY ("Id")
);

CREATE TABLE "Tables" (
    "Id" text NOT NULL,
    "Name" text,
    "CreatedAt" timestamp with time zone NOT NULL,
    "Kind" text NOT NULL,
    "Rows" integer NOT NULL,
    "Sha256" text NOT NULL,
    CONSTRAINT "PK_Tables" PRIMARY KEY ("Id")
);

CREATE TABLE "JobInputs" (
    "JobId" text NOT NULL,
    "InputId" text NOT NULL,
    CONSTRAINT "PK_JobInputs" PRIMARY KEY ("JobId", "InputId"),
    CONSTRAINT "FK_JobInputs_Jobs_JobId" FOREIGN KEY ("JobId") REFERENCES "Jobs" ("Id") ON DELETE CASCADE
);

CREATE TABLE "JobPlans" (
    "JobId" text NOT NULL,
    "Json" text NOT NULL,
    CONSTRAINT "PK_JobPlans" PRIMARY KEY ("JobId"),
    CONSTRAINT "FK_JobPlans_Jobs_JobId" FOREIGN KEY ("JobId") REFERENCES "Jobs" ("Id") ON DELETE CASCADE
);

CREATE TABLE "JobTasks" (
    "JobId" text NOT NULL,
    "Number" integer NOT NULL,
    "Stage" text NOT NULL,
    "Index" integer NOT NULL,
    "CpuSeconds" double precision NOT NULL,
    "ReuseKey" text,
    "State" text NOT NULL,
    "QueuedAt" timestamp with time zone,
    "Process" text,
    "Claim" text,
    "Progress" double precision NOT NULL,
    "Interruptions" integer NOT NULL,
    CONSTRAINT "PK_JobTasks" PRIMARY KEY ("JobId", "Number"),
    CONSTRAINT "FK_JobTasks_Jobs_JobId" FOREIGN KEY ("JobId") REFERENCES "Jobs" ("Id") ON DELETE CASCADE
);

CREATE INDEX "IX_JobInputs_InputId" ON "JobInputs" ("InputId");

CREATE INDEX "IX_JobTasks_ReuseKey" ON "JobTasks" ("ReuseKey");

CREATE INDEX "IX_JobTasks_State" ON "JobTasks" ("State");

CREATE INDEX "IX_Jobs_CreatedAt" ON "Jobs" ("CreatedAt");

CREATE INDEX "IX_Jobs_FinishedAt" ON "Jobs" ("FinishedAt");

CREATE UNIQUE INDEX "IX_Jobs_IdempotencyKey" ON "Jobs" ("IdempotencyKey");

INSERT INTO "__EFMigrationsHistory" ("MigrationId", "ProductVersion")
VALUES ('20261218202515_Initial', '10.0.15');

COMMIT;
