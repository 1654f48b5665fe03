package dev.spillway.ingest.source.remote;

import dev.spillway.ingest.source.Source;
import java.io.IOException;

/** A server's answer that would be the same the next time. */
final class Refused extends IOException {
  Refused(String why) {
    super(why);
  }

  static Refused changed() {
    return new Refused(Source.CHANGED);
  }

  /** For a thread that was interrupted, which it stays. */
  static Refused stopped() {
    Thread.currentThread().interrupt();
    return new Refused("the reading was stopped");
  }

  static Refused absent() {
    return new Refused("there is no such file");
  }
}
