package dev.spillway.ingest.mapping.path;

import dev.spillway.common.failure.Phrases;

/** A path that cannot be read, with the reason as its message. */
public final class BadPath extends Exception {
  BadPath(String path, String why) {
    super("the path " + Phrases.quote(path) + " " + why);
  }
}
