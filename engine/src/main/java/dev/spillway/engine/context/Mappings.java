package dev.spillway.engine.context;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.value.Bytes;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.indexer.json.Json;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.PackedSchema;
import dev.spillway.ingest.mapping.ParsedMappings;
import dev.spillway.ingest.mapping.ReadyMappings;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.FeedRequest;
import dev.spillway.ingest.request.JobRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds mappings: in a file, among those that are registered in Kafka, and among the ready ones.
 */
public final class Mappings {
  /** What messages call a mapping that comes as text. */
  public static final String UNNAMED = "mapping";

  /** A mapping that jobs can name; {@code added} is null for a ready one. */
  public record Named(String name, @Nullable Instant added) {
    public Map<String, @Nullable Object> toJson() {
      return Json.object("name", name, "ready", added == null, "added", added);
    }
  }

  private final EngineContext context;
  private final ParsedMappings parsed = new ParsedMappings();

  Mappings(EngineContext context) {
    this.context = context;
  }

  /** Whether a user means a mapping's name by this, and not a file. */
  public static boolean isName(Path given) {
    return !Files.isRegularFile(given) && !given.toString().matches("(?is).*(/.*|\\.(ya?ml|json))");
  }

  public ParsedMappings parsed() {
    return parsed;
  }

  /**
   * Reads the mapping that a user has given by its file or its name.
   *
   * @param forJob whether Kafka is needed anyway, so that a registered mapping can outrank a ready
   *     one
   */
  public Mapping find(Path given, boolean forJob) {
    if (!isName(given)) {
      return read(given);
    }
    String name = given.toString();
    Optional<MappingText> ready = ReadyMappings.text(name);
    boolean mayBeRegistered =
        !context.settings().get(KnownSettings.KAFKA_BOOTSTRAP_SERVERS).isEmpty()
            || EmbeddedKafka.hasData(context.settings().home());
    if (mayBeRegistered && (forJob || ready.isEmpty())) {
      return parsed.read(name, registry().require(name));
    }
    return parsed.read(
        name,
        ready.orElseThrow(
            () ->
                Failure.usage(
                    "--mapping: "
                        + name
                        + " is neither a file nor a ready mapping\n"
                        + Suggestion.offer(name, ReadyMappings.NAMES))));
  }

  public Mapping read(Path file) {
    return parsed.keep(MappingReader.read(file, context.stores().catalogs()));
  }

  /** The mapping that a request names or brings; nothing if one is to be inferred. */
  public Optional<Mapping> of(JobRequest request) {
    return request.resolveMapping(this::registry).map(text -> parsed.read(UNNAMED, text));
  }

  /** What a user has said about a feed, as a request has it; null if none is named. */
  public @Nullable FeedRequest feed(@Nullable String name, boolean frozen, @Nullable Path xsd) {
    if (name == null && (frozen || xsd != null)) {
      throw Failure.usage((frozen ? "--frozen" : "--xsd") + " goes with --feed");
    }
    return name == null
        ? null
        : new FeedRequest(
            name,
            frozen,
            xsd == null ? Bytes.EMPTY : PackedSchema.pack(xsd, context.stores().catalogs()).files(),
            List.of());
  }

  public List<Named> all() {
    return registry().names().entrySet().stream()
        .map(named -> new Named(named.getKey(), named.getValue().orElse(null)))
        .toList();
  }

  public String yaml(String name) {
    return registry().require(name).yaml();
  }

  /** Checks a mapping, and returns its name. */
  public String nameOf(String yaml) {
    return MappingReader.parse(UNNAMED, yaml).name();
  }

  /** Registers a mapping under the name that it has. */
  public Named add(Mapping mapping) {
    Instant now = context.clock().instant().truncatedTo(ChronoUnit.SECONDS);
    registry().add(mapping, now);
    return new Named(mapping.name(), now);
  }

  public Named addYaml(String yaml) {
    return add(MappingReader.parse(UNNAMED, yaml));
  }

  public void remove(String name) {
    registry().remove(name);
  }

  private Registry registry() {
    return new Registry(context.control().catchUp());
  }
}
