package dev.spillway.ingest.source.remote;

import dev.spillway.ingest.source.Url;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One kind of server. Each call is one try: a {@link Refused} is final, and any other failure may
 * pass. Several threads may share it.
 */
interface Server extends Closeable {
  /**
   * A file as it was seen.
   *
   * @param size -1 if the server does not say
   * @param version changes with the content; empty if the server gives none
   * @param ranges whether it can be read from an offset
   */
  record Stat(long size, String version, boolean ranges) {
    /** That of a file which is read in ranges, from its {@link #fingerprint}. */
    static Stat of(String fingerprint) {
      String[] parts = fingerprint.split(" ", 2);
      return new Stat(Long.parseLong(parts[0]), parts[1], true);
    }

    String fingerprint() {
      return size + " " + version;
    }
  }

  /**
   * The answer to a first request for a file.
   *
   * @param content its bytes from the start, if they came with it
   */
  record Answer(Stat stat, @Nullable InputStream content) {}

  Stat stat(Url file) throws IOException;

  /** Looks at a file that is about to be read. */
  default Answer fetch(Url file) throws IOException {
    return new Answer(stat(file), null);
  }

  /** Whether what was fetched can be had again in ranges, as far as one more request shows. */
  default boolean servesAgain(Url file, Stat seen) {
    return true;
  }

  /** Is refused if the file is not as it was seen. */
  default void checkUnchanged(Url file, Stat seen) throws IOException {
    if (!stat(file).equals(seen)) {
      throw Refused.changed();
    }
  }

  /**
   * Opens at least the bytes up to {@code to}, and is refused if the file is not as it was seen.
   */
  InputStream open(Url file, Stat seen, long from, long to) throws IOException;

  /** Whether a URL that does not end in "/" names a folder. */
  boolean isFolder(Url url) throws IOException;

  /**
   * The files below a folder, by their path from it.
   *
   * @param start only paths that start so are needed
   * @param depth only paths of at most so many names are needed
   */
  Map<String, Stat> list(Url folder, String start, int depth) throws IOException;
}
