package dev.spillway.engine;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.engine.context.Mappings;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.request.Caution;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.xml.option.Repair;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to load, and how. Each method stands for the option of {@code spillway load} with that name,
 * changes this request, and returns it.
 */
public final class LoadRequest {
  private final List<String> sources;
  private @Nullable Path mapping;
  private List<String> records = List.of();
  private List<String> key = List.of();
  private @Nullable String category;
  private boolean sets;
  private @Nullable String feed;
  private boolean frozen;
  private @Nullable Path xsd;
  private @Nullable Charset encoding;
  private Set<Repair> repairs = Set.of();
  private long maxRejects = JobRequest.USUAL_MAX_REJECTS;
  private JobRequest.Sync sync = JobRequest.Sync.NO;

  private boolean undoOnFailure;
  private @Nullable BigDecimal maxChanged;

  private LoadRequest(List<String> sources) {
    this.sources = sources;
  }

  /** Takes paths, folders, patterns or URLs. Of two that have one key, the later wins. */
  public static LoadRequest of(String source, String... more) {
    return new LoadRequest(Stream.concat(Stream.of(source), Stream.of(more)).toList());
  }

  /** A mapping's file, or the name of a registered or ready one. Without it, one is inferred. */
  public LoadRequest mapping(String fileOrName) {
    mapping = Path.of(fileOrName);
    return this;
  }

  /** Loads into a feed, whose tables are in the schema of this name. The first load makes it. */
  public LoadRequest feed(String name) {
    feed = FeedVersion.checkedName(name);
    return this;
  }

  /** Fails a job that would change its feed's tables. */
  public LoadRequest frozen() {
    frozen = true;
    return this;
  }

  /** The XML Schema that gives a feed's new fields their types, and says what repeats. */
  public LoadRequest xsd(Path schema) {
    xsd = schema;
    return this;
  }

  /** The records to infer a mapping for, such as {@code /catalog/product}. */
  public LoadRequest records(String... paths) {
    records = List.of(paths);
    return this;
  }

  /** The key of the inferred records, such as {@code @sku}; several paths make a composite one. */
  public LoadRequest key(String... paths) {
    key = List.of(paths);
    return this;
  }

  /** The category, and so the table, of the inferred records. */
  public LoadRequest category(String name) {
    if (name.isBlank()) {
      throw Failure.usage("a category needs a name");
    }
    category = name;
    return this;
  }

  /** Infers repeating groups as sets, with tables of their own. */
  public LoadRequest sets() {
    sets = true;
    return this;
  }

  /** The source's real encoding, whatever it declares. */
  public LoadRequest encoding(Charset real) {
    encoding = real;
    return this;
  }

  /** The damage to mend and count, such as "ampersands". */
  public LoadRequest repair(String... kinds) {
    repairs = JobRequest.repairs("repair", List.of(kinds));
    return this;
  }

  /** A job fails past this many rejects; by default 1,000. */
  public LoadRequest maxRejects(long most) {
    if (most < 0) {
      throw Failure.usage("maxRejects cannot be negative");
    }
    maxRejects = most;
    return this;
  }

  /** Also deletes the nodes of the collections that no source mentions, if every record loads. */
  public LoadRequest sync() {
    sync = JobRequest.Sync.UP_TO_THE_LIMIT;
    return this;
  }

  /** As {@link #sync}, however much of a collection that is. */
  public LoadRequest forceSync() {
    sync = JobRequest.Sync.FORCED;
    return this;
  }

  /** A job that fails or is cancelled is undone. */
  public LoadRequest undoOnFailure() {
    undoOnFailure = true;
    return this;
  }

  /**
   * A job that would change more than this percentage of the records is held; see {@link
   * Engine#release}.
   */
  public LoadRequest maxChanged(double percent) {
    if (!(percent >= 0 && percent < 1e6)) {
      throw Failure.usage("maxChanged takes a percentage, such as 10 or 0.5");
    }
    maxChanged = BigDecimal.valueOf(percent).setScale(6, RoundingMode.HALF_UP).stripTrailingZeros();
    return this;
  }

  List<String> sources() {
    return sources;
  }

  JobRequest toJobRequest(Mappings mappings) {
    Hints hints = new Hints(records, key, category, sets, null, Long.MAX_VALUE);
    if (mapping != null && !hints.equals(Hints.NONE)) {
      throw Failure.usage(
          "records, key, category and sets steer inference, so they do not go with a mapping\nPut them into the mapping.");
    }
    MappingText text = mapping == null ? null : mappings.find(mapping, true).asText();
    return new JobRequest(
            "",
            "",
            text,
            hints,
            encoding,
            repairs,
            maxRejects,
            sync,
            "",
            null,
            new Caution(undoOnFailure, maxChanged))
        .intoFeed(mappings.feed(feed, frozen, xsd));
  }
}
