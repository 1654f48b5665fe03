package dev.spillway.common.blob;

import dev.spillway.common.api.Internal;
import java.io.IOException;
import java.time.Instant;
import java.util.function.Predicate;

/** Removes blobs from a store that others may be writing to. */
@Internal
public interface BlobSweeper {
  /** What a sweep has removed, and how many unwanted blobs were too new for that. */
  record Swept(long removed, long bytes, long tooNew) {
    public static final Swept NOTHING = new Swept(0, 0, 0);

    public Swept and(boolean gone, long size) {
      return gone
          ? new Swept(removed + 1, bytes + size, tooNew)
          : new Swept(removed, bytes, tooNew + 1);
    }
  }

  /**
   * Removes the blobs that are not wanted and were last stored before some time. One that is stored
   * again meanwhile stays.
   *
   * @param wanted is given a SHA-256
   * @param pretend whether only to count
   */
  Swept sweep(Predicate<String> wanted, Instant before, boolean pretend) throws IOException;
}
