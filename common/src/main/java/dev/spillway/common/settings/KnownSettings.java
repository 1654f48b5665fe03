package dev.spillway.common.settings;

import static dev.spillway.common.settings.SettingType.matching;
import static dev.spillway.common.settings.SettingType.number;
import static dev.spillway.common.settings.SettingType.size;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every setting that Spillway knows. */
public final class KnownSettings {
  public static final Setting<String> DATABASE_URL =
      Setting.of(
              "database.url",
              matching(
                  "|jdbc:postgresql:\\S+",
                  "a JDBC URL, such as jdbc:postgresql://host:5432/name?user=me"),
              "",
              "PostgreSQL 15 or later. Without it, an embedded PostgreSQL runs in the home.")
          .asGuarded();
  public static final Setting<String> DATABASE_PASSWORD =
      Setting.of("database.password", SettingType.TEXT, "", "The password, if the URL holds none.")
          .asSecret()
          .asGuarded();

  public static final Setting<String> KAFKA_BOOTSTRAP_SERVERS =
      Setting.of(
              "kafka.bootstrap_servers",
              matching(
                  "|[^\\s,]+:[0-9]{1,5}(\\s*,\\s*[^\\s,]+:[0-9]{1,5})*",
                  "host:port, or several with commas"),
              "",
              "The brokers. Without them, an embedded broker runs in the home.")
          .asGuarded();

  public static final Setting<String> TOPICS_PREFIX =
      Setting.of(
              "topics.prefix",
              matching("[A-Za-z0-9._-]{1,200}", "letters, digits, dots, hyphens and underscores"),
              "spillway",
              "Starts the name of every topic. Each database needs a prefix of its own.")
          .asGuarded();
  public static final Setting<Integer> TOPICS_PARTITIONS =
      Setting.of(
          "topics.partitions",
          number(1, 1024),
          "4",
          "Partitions of the rows topic when it is created: the most indexer threads that can work at once.");
  public static final Setting<Integer> TOPICS_SPLIT_PARTITIONS =
      Setting.of(
          "topics.split_partitions",
          number(1, 1024),
          "12",
          "Partitions of the splits topic when it is created: the most worker processes that can work at once.");

  public static final Setting<Integer> TOPICS_REPLICATION =
      Setting.of(
          "topics.replication",
          number(0, 32),
          "0",
          "Copies of each new topic. With 0 it gets three, or as many as the cluster allows.");

  public static final Setting<String> SOURCES_ALLOW =
      Setting.of(
              "sources.allow",
              SettingType.TEXT,
              "",
              "The folders and starts of URLs, separated by commas, that a job from the ingest topic or a schedule may read. Without it, the home's inbox.")
          .asGuarded();
  public static final Setting<List<SourceRoute>> SOURCES_ROUTES =
      Setting.of(
          "sources.routes",
          SourceRoute.LIST,
          "",
          "The feed or mapping, by the start of the path or URL, for a job of the workers that names neither, such as that of a bucket's event.");
  public static final Setting<Integer> SOURCES_RETRY_SECONDS =
      Setting.of(
              "sources.retry_seconds",
              number(0, 86_400),
              "120",
              "How long a server is waited for that fails, asks for a wait, or is slow to begin, before the job fails.")
          .asReadOnce();
  public static final Setting<Integer> SOURCES_SETTLE_SECONDS =
      Setting.of(
              "sources.settle_seconds",
              number(0, 86_400),
              "5",
              "How long a file must stay as it is before a watch or a schedule takes it.")
          .asReadOnce();
  public static final Setting<String> INBOX_MAPPING =
      Setting.of(
              "inbox.mapping",
              SettingType.TEXT,
              "",
              "The mapping, a file or a name, for what up finds in the home's inbox. Without it, each file's is inferred.")
          .asGuarded();
  public static final Setting<String> HTTP_CREDENTIALS =
      Setting.of(
              "http.credentials",
              matching("|https?://\\S+\\s+\\S.*", "the start of a URL, a space, and a secret"),
              "",
              "Entries with commas between them: the start of a URL, a space, and user:password, an Authorization value, or ?name=value for the query.")
          .asSecret();
  public static final Setting<String> S3_ENDPOINT =
      Setting.of(
              "s3.endpoint",
              matching(
                  "|https?://[\\w.:\\[\\]-]+(/[\\w./-]*)?", "a URL, such as https://host:9000"),
              "",
              "A server that is like S3. Without it, AWS_ENDPOINT_URL, the AWS profile's, or else Amazon's.")
          .asGuarded();
  public static final Setting<String> S3_REGION =
      Setting.of(
              "s3.region",
              matching("[\\w-]*", "a region, such as eu-west-1"),
              "",
              "Without it, AWS_REGION, the AWS profile's, or else us-east-1; Amazon redirects to a bucket's own.")
          .asReadOnce();
  public static final Setting<String> S3_ACCESS_KEY =
      Setting.of(
              "s3.access_key",
              SettingType.TEXT,
              "",
              "Without it, the credentials are found as by any AWS tool.")
          .asSecret();
  public static final Setting<String> S3_SECRET_KEY =
      Setting.of("s3.secret_key", SettingType.TEXT, "", "The secret of that key.").asSecret();
  public static final Setting<String> SFTP_KEY =
      Setting.of(
              "sftp.key",
              SettingType.TEXT,
              "",
              "The file of a private key. Without it, id_ed25519, id_ecdsa and id_rsa in ~/.ssh.")
          .asGuarded();
  public static final Setting<String> SFTP_KEY_PASSPHRASE =
      Setting.of("sftp.key_passphrase", SettingType.TEXT, "", "The passphrase of an encrypted key.")
          .asSecret();
  public static final Setting<String> SFTP_PASSWORD =
      Setting.of("sftp.password", SettingType.TEXT, "", "For servers that take no key.").asSecret();
  public static final Setting<String> SFTP_KNOWN_HOSTS =
      Setting.of(
              "sftp.known_hosts",
              SettingType.TEXT,
              "",
              "The file with the keys of the servers. Without it, ~/.ssh/known_hosts.")
          .asGuarded();
  public static final Setting<String> WEBHOOK_URL =
      Setting.of(
              "webhook.url",
              matching(
                  "|https?://[\\w.:\\[\\]-]+([/?][!-~&&[^\"<>\\\\^`{|}]]*)?",
                  "a URL that starts with https:// or http://, with no user"),
              "",
              "Is sent a JSON object when a job or a run of a schedule ends.")
          .asSecret()
          .asGuarded();

  public static final Setting<Long> SPLIT_SIZE =
      Setting.of(
          "split.size",
          size("1B", "16GB"),
          "16MB",
          "Target size of a split, the byte range that one worker parses alone.");
  public static final Setting<Integer> WORKER_THREADS =
      Setting.of(
              "worker.threads",
              number(0, 256),
              "0",
              "Splits that a process parses at once; 0 means one for each core, up to 8.")
          .asReadOnce();
  public static final Setting<Long> WORKER_BACKLOG =
      Setting.of(
              "worker.backlog",
              size("1MB", "64GB"),
              "96MB",
              "Rows that a process may have sent and no indexer has stored, before it waits.")
          .asReadOnce();

  public static final Setting<Integer> WORKER_MAX_CRASHES =
      Setting.of(
          "worker.max_crashes",
          number(1, 1000),
          "5",
          "How many workers in a row may die over a split, with no progress, before its job fails.");

  public static final Setting<Integer> INDEXER_THREADS =
      Setting.of(
              "indexer.threads",
              number(0, 256),
              "0",
              "Connections that a process writes on; 0 means one for each core, up to 8.")
          .asReadOnce();

  public static final Setting<Integer> JOBS_KEEP_DAYS =
      Setting.of(
          "jobs.keep_days",
          number(0, 36_500),
          "7",
          "Days for which an ended job keeps its request, its warnings and what a retry needs. Its counts and rejects stay.");

  public static final Setting<String> CONSOLE_HOST =
      Setting.of(
              "console.host",
              matching("\\S+", "a host name or address"),
              "127.0.0.1",
              "Where up or console serves the pages and the API; 0.0.0.0 is everywhere.")
          .asGuarded();

  public static final Setting<Integer> CONSOLE_PORT =
      Setting.of(
              "console.port",
              number(0, 65_535),
              "0",
              "The port for those; 0 means 8420 or, if that is taken, a free one.")
          .asGuarded();

  public static final Setting<String> CONSOLE_TOKEN =
      Setting.of(
              "console.token",
              matching("[!-~]*", "printable ASCII without spaces"),
              "",
              "Opens the pages and the API. Without it, one is generated and kept in the home.")
          .asSecret()
          .asGuarded();

  public static final Setting<Long> CONSOLE_UPLOAD_SIZE =
      Setting.of(
          "console.upload_size",
          size("1KB", "640GB"),
          "20GB",
          "The largest file that can be uploaded.");

  public static final Setting<String> METRICS_HOST =
      Setting.of(
              "metrics.host",
              matching("\\S+", "a host name or address"),
              "127.0.0.1",
              "Where each standing process serves /metrics, /healthz and /readyz; 0.0.0.0 is everywhere.")
          .asGuarded();

  public static final Setting<Integer> METRICS_PORT =
      Setting.of(
              "metrics.port",
              number(0, 65_535),
              "0",
              "The port for those; 0 means a free one, which is logged.")
          .asGuarded();

  public static final Setting<String> LOG_LEVEL =
      Setting.of(
              "log.level",
              SettingType.oneOf("debug", "info", "warn", "error"),
              "info",
              "The least that a worker, an indexer or up logs.")
          .asReadOnce();

  public static final Setting<String> LOG_FORMAT =
      Setting.of(
              "log.format",
              SettingType.oneOf("text", "json"),
              "text",
              "The form of those logs; json is one object a line.")
          .asReadOnce();

  public static final Setting<Integer> SYNC_MAX_PERCENT =
      Setting.of(
          "sync.max_percent",
          number(0, 100),
          "20",
          "The share of a collection that load --sync may delete without --force.");

  public static final Setting<String> BLOBS_URL =
      Setting.of(
              "blobs.url",
              SettingType.TEXT,
              "",
              "The folder, or s3://bucket/prefix, for spilled content. Without it, blobs are in the home.")
          .asGuarded();

  public static final Setting<String> XML_CATALOGS =
      Setting.of(
              "xml.catalogs",
              SettingType.TEXT,
              "",
              "XML catalog files, separated by commas, that say where DTDs and schemas lie.")
          .asGuarded();
  public static final Setting<Boolean> XML_EXTERNAL_ENTITIES =
      Setting.of(
              "xml.external_entities",
              SettingType.BOOLEAN,
              "false",
              "Whether external general entities are read, from beside the source or a catalog.")
          .asGuarded();

  public static final Setting<Integer> LIMITS_DEPTH =
      Setting.of("limits.depth", number(1, 5000), "1000", "How deeply elements may nest.");
  public static final Setting<Integer> LIMITS_NAME_LENGTH =
      Setting.of(
          "limits.name_length",
          number(1, 1_000_000),
          "10000",
          "Characters in the name of an element, attribute or entity.");
  public static final Setting<Integer> LIMITS_ATTRIBUTES =
      Setting.of("limits.attributes", number(1, 1_000_000), "10000", "Attributes of one element.");
  public static final Setting<Long> LIMITS_ATTRIBUTE_SIZE =
      Setting.of(
          "limits.attribute_size",
          size("1KB", "512MB"),
          "8MB",
          "Characters in the attributes of one element together, in a processing instruction, or in a DTD.");
  public static final Setting<Integer> LIMITS_ENTITY_RATIO =
      Setting.of(
          "limits.entity_ratio",
          number(1, 1_000_000),
          "100",
          "How many times its own size the entities of a record may expand to, past their first 100,000 characters.");
  public static final Setting<Integer> LIMITS_ARCHIVE_RATIO =
      Setting.of(
          "limits.archive_ratio",
          number(1, 1_000_000),
          "200",
          "How many times its own size an archive may unpack to, past its first 64 MB.");
  public static final Setting<Long> LIMITS_TEXT_SIZE =
      Setting.of(
          "limits.text_size",
          size("1KB", "200MB"),
          "16MB",
          "The largest text kept in a row. A larger one is spilled and stored as a blob.");
  public static final Setting<Long> LIMITS_RECORD_SIZE =
      Setting.of(
          "limits.record_size",
          size("1KB", "512MB"),
          "48MB",
          "Memory that one record may take, apart from spilled text.");

  public static final List<Setting<?>> ALL =
      List.of(
          DATABASE_URL,
          DATABASE_PASSWORD,
          KAFKA_BOOTSTRAP_SERVERS,
          TOPICS_PREFIX,
          TOPICS_PARTITIONS,
          TOPICS_SPLIT_PARTITIONS,
          TOPICS_REPLICATION,
          SOURCES_ALLOW,
          SOURCES_ROUTES,
          SOURCES_RETRY_SECONDS,
          SOURCES_SETTLE_SECONDS,
          INBOX_MAPPING,
          HTTP_CREDENTIALS,
          S3_ENDPOINT,
          S3_REGION,
          S3_ACCESS_KEY,
          S3_SECRET_KEY,
          SFTP_KEY,
          SFTP_KEY_PASSPHRASE,
          SFTP_PASSWORD,
          SFTP_KNOWN_HOSTS,
          WEBHOOK_URL,
          SPLIT_SIZE,
          WORKER_THREADS,
          WORKER_BACKLOG,
          WORKER_MAX_CRASHES,
          INDEXER_THREADS,
          JOBS_KEEP_DAYS,
          CONSOLE_HOST,
          CONSOLE_PORT,
          CONSOLE_TOKEN,
          CONSOLE_UPLOAD_SIZE,
          METRICS_HOST,
          METRICS_PORT,
          LOG_LEVEL,
          LOG_FORMAT,
          SYNC_MAX_PERCENT,
          BLOBS_URL,
          XML_CATALOGS,
          XML_EXTERNAL_ENTITIES,
          LIMITS_DEPTH,
          LIMITS_NAME_LENGTH,
          LIMITS_ATTRIBUTES,
          LIMITS_ATTRIBUTE_SIZE,
          LIMITS_ENTITY_RATIO,
          LIMITS_ARCHIVE_RATIO,
          LIMITS_TEXT_SIZE,
          LIMITS_RECORD_SIZE);

  private KnownSettings() {}

  /** Spillway's own, and then those of the plug-ins. */
  public static List<Setting<?>> declared() {
    return Stream.concat(ALL.stream(), PluginSettings.all().stream()).toList();
  }

  /** Finds a setting by its key or its variable, in any letter case, with dots or underscores. */
  public static Optional<Setting<?>> find(String key) {
    String variable = variableOf(key);
    Predicate<Setting<?>> matches = setting -> setting.variable().equals(variable);
    return ALL.stream()
        .filter(matches)
        .findFirst()
        .or(() -> PluginSettings.all().stream().filter(matches).findFirst())
        .or(() -> KafkaProperties.find(variable));
  }

  /**
   * Finds a setting or fails with a suggestion.
   *
   * @param where starts the message, as in {@code "spillway.ini:3: "}
   */
  public static Setting<?> require(String key, String where) {
    return find(key)
        .orElseThrow(
            () ->
                Failure.usage(
                    where
                        + "there is no setting "
                        + Phrases.quote(key)
                        + "\n"
                        + nearest(key)
                            .map(
                                near ->
                                    "Did you mean \""
                                        + (key.startsWith("SPILLWAY_")
                                            ? near.variable()
                                            : near.key())
                                        + "\"?")
                            .orElse("spillway config list shows them all.")));
  }

  static Optional<Setting<?>> nearest(String key) {
    String variable = variableOf(key);
    List<Setting<?>> choices = new ArrayList<>(declared());
    if (variable.startsWith(KafkaProperties.VARIABLE_PREFIX)) {
      choices.addAll(KafkaProperties.all());
    }
    return Suggestion.nearest(variable, choices.stream().map(Setting::variable).toList())
        .flatMap(KnownSettings::find)
        .or(() -> ALL.stream().filter(setting -> setting.name().equalsIgnoreCase(key)).findFirst());
  }

  private static String variableOf(String key) {
    String upper = key.toUpperCase(Locale.ROOT).replace('.', '_').replace('-', '_');
    return upper.startsWith("SPILLWAY_") ? upper : "SPILLWAY_" + upper;
  }
}
