package dev.spillway.ingest.cluster;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.ingest.request.BucketEvent;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/** Opens the objects that the events of a bucket name. */
final class EventObjects {
  private EventObjects() {}

  /**
   * Stores differ in whether they encode a key. If there is no object under the usual reading of
   * it, the other is tried, and counts if its ETag does not speak against it.
   */
  static Source open(Sources sources, BucketEvent.NewObject object) {
    try {
      return sources.open(object.location(), Locations.shown(object.location()));
    } catch (Failure absent) {
      return underOtherKey(sources, object).orElseThrow(() -> absent);
    }
  }

  /** The URL of an object that is to have a job of its own, which says so if it is not there. */
  static String locate(Sources sources, BucketEvent.NewObject object) {
    if (object.otherwise().equals(object.location())) {
      return object.location();
    }
    try (Source source = open(sources, object)) {
      return source.location();
    } catch (Failure itsJobSaysWhy) {
      return object.location();
    }
  }

  /** Warns if the object no longer has the content that its event told of. */
  static Findings doubtsOf(BucketEvent.NewObject object, Source source) {
    return isAsTold(object, source)
        ? Findings.NONE
        : new Findings(
            null,
            Map.of(
                Findings.WARNING
                    + "the object has been replaced since this event, so its newer content is loaded\nTo load every file, give each a key of its own.",
                1L));
  }

  private static Optional<Source> underOtherKey(Sources sources, BucketEvent.NewObject object) {
    if (object.otherwise().equals(object.location())) {
      return Optional.empty();
    }
    try {
      Source other = sources.open(object.otherwise(), Locations.shown(object.otherwise()));
      if (isAsTold(object, other)) {
        return Optional.of(other);
      }
      other.close();
      return Optional.empty();
    } catch (Failure absentToo) {
      return Optional.empty();
    }
  }

  /** The fingerprint of an object ends with its ETag. */
  private static boolean isAsTold(BucketEvent.NewObject object, Source source) {
    try {
      return source.fingerprint().endsWith(object.tag());
    } catch (IOException e) {
      throw Failure.input(source.name() + ": " + Failure.reason(e));
    }
  }
}
