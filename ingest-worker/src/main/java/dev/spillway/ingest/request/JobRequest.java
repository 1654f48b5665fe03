package dev.spillway.ingest.request;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.xml.option.Repair;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a job is asked to do.
 *
 * @param source a path or URL; empty if the message is the XML itself
 * @param mappingName that of a registered or ready mapping, or the empty string
 * @param mapping one that comes with the request. With neither, a mapping is inferred.
 * @param feed null unless it loads into one
 * @param syncSince see {@link JobRules}
 */
public record JobRequest(
    String source,
    String mappingName,
    @Nullable MappingText mapping,
    Hints hints,
    @Nullable Charset encoding,
    Set<Repair> repairs,
    long maxRejects,
    Sync sync,
    String syncSince,
    @Nullable FeedRequest feed,
    Caution caution) {
  public static final long USUAL_MAX_REJECTS = 1000;

  /** What users call the repairs. */
  public static final List<String> REPAIRS =
      Arrays.stream(Repair.values()).map(Repair::label).toList();

  /** Whether the job deletes the nodes that it does not mention. */
  public enum Sync {
    NO,
    UP_TO_THE_LIMIT,
    FORCED
  }

  /** The repairs that any of the messages of some rejects advises. */
  public static List<String> repairsAdvisedIn(List<String> messages) {
    return REPAIRS.stream()
        .filter(
            repair -> messages.stream().anyMatch(message -> message.contains("--repair " + repair)))
        .toList();
  }

  /** A request with no options. */
  public static JobRequest plain(String source, String mappingName) {
    return new JobRequest(
        source,
        mappingName,
        null,
        Hints.NONE,
        null,
        Set.of(),
        USUAL_MAX_REJECTS,
        Sync.NO,
        "",
        null,
        Caution.NONE);
  }

  public JobRequest withSource(String other) {
    return new JobRequest(
        other,
        mappingName,
        mapping,
        hints,
        encoding,
        repairs,
        maxRejects,
        sync,
        syncSince,
        feed,
        caution);
  }

  /** The same with the name of a mapping in the place of its text. */
  public JobRequest naming(String name) {
    return new JobRequest(
        source, name, null, hints, encoding, repairs, maxRejects, sync, syncSince, feed, caution);
  }

  public JobRequest withCaution(Caution other) {
    return new JobRequest(
        source,
        mappingName,
        mapping,
        hints,
        encoding,
        repairs,
        maxRejects,
        sync,
        syncSince,
        feed,
        other);
  }

  public JobRequest withSync(Sync other, String since) {
    return new JobRequest(
        source,
        mappingName,
        mapping,
        hints,
        encoding,
        repairs,
        maxRejects,
        other,
        since,
        feed,
        caution);
  }

  /**
   * The same into a feed, or with null into none. It fails if the request says what does not go
   * with that.
   */
  public JobRequest intoFeed(@Nullable FeedRequest other) {
    if (other != null && (mapping != null || !mappingName.isEmpty())) {
      throw Failure.usage("a feed has a mapping of its own, so no other goes with it");
    } else if (other != null && hints.category() != null) {
      throw Failure.usage("a feed names its own tables, so a category does not go with it");
    }
    return new JobRequest(
        source,
        mappingName,
        mapping,
        hints,
        encoding,
        repairs,
        maxRejects,
        sync,
        syncSince,
        other,
        caution);
  }

  /** One request for each of a command's sources. The first of a feed names the others. */
  public List<JobRequest> forEach(List<String> sources) {
    List<JobRequest> all = new ArrayList<>(sources.stream().map(this::withSource).toList());
    if (sources.size() > 1) {
      all.set(0, all.get(0).inferredWith(sources.subList(1, sources.size())));
    }
    return all;
  }

  /** The same, and if it is for a feed, with the sources that are to follow it. */
  public JobRequest inferredWith(List<String> others) {
    return feed == null ? this : intoFeed(feed.with(others));
  }

  /** The mapping that the request names or brings; nothing if one is to be inferred. */
  public Optional<MappingText> resolveMapping(Supplier<Registry> registry) {
    return mappingName.isEmpty()
        ? Optional.ofNullable(mapping)
        : Optional.of(registry.get().require(mappingName));
  }

  /** The same once it has been measured against any limit on changes. */
  public JobRequest measured() {
    return withSync(sync == Sync.NO || caution.maxChanged() == null ? sync : Sync.FORCED, syncSince)
        .withCaution(new Caution(caution.undoOnFailure(), null));
  }

  /** A limit on changes counts the deletes too, and so takes the place of that on a sync. */
  public JobRules rules(Settings settings) {
    int share =
        switch (sync) {
          case NO -> JobRules.NO_SYNC;
          case UP_TO_THE_LIMIT ->
              caution.maxChanged() == null ? settings.get(KnownSettings.SYNC_MAX_PERCENT) : 100;
          case FORCED -> 100;
        };
    return new JobRules(maxRejects, share, syncSince, "").undoneOnFailure(caution.undoOnFailure());
  }

  /** Finds an encoding; {@code option} names where it was given. */
  public static Charset encoding(String option, String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw Failure.usage(
          option
              + ": Java knows no encoding "
              + Phrases.quote(name)
              + "\nCommon ones are UTF-8, UTF-16, windows-1252, ISO-8859-1 and Shift_JIS.");
    }
  }

  /** Finds repairs; {@code option} names where they were given. */
  public static Set<Repair> repairs(String option, List<String> given) {

    return given.stream()
        .map(
            label ->
                Repair.ofLabel(label.strip())
                    .orElseThrow(
                        () ->
                            Failure.usage(
                                option
                                    + ": there is no repair "
                                    + Phrases.quote(label)
                                    + "\n"
                                    + Suggestion.offer(label, REPAIRS))))
        .collect(Collectors.toSet());
  }
}
